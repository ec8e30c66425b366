#include "model/energies.hpp"

#include "cli/commands/commands.hpp"
#include "cli/result.hpp"
#include "model/rounding.hpp"
#include "scan/grid.hpp"

namespace robin::cli {

int energies_command(Context& context) {
  const Chain chain(single_point(context.settings).sector);
  Result result("energies");
  result.describe(chain);
  result.csv.rows.resize(1);
  Table table{{"quantity", "value", ""}, "l.l"};
  const auto add = [&](const char* key, const std::function<Real(const Chain&)>& quantity,
                       const char* meaning) {
    const Real value = quantity(chain);
    const bool finite = std::isfinite(value);
    const double error =
        1e-14 * static_cast<double>(std::abs(value)) + spread_by_rounding(chain, quantity);
    result.json[key] = finite ? Json(static_cast<double>(value)) : Json();
    result.csv.header.emplace_back(key);
    result.csv.rows[0].push_back(full(value));
    table.rows.push_back({key, finite ? significant(value, error, 13) : "none", meaning});
  };
  const auto energy = [](auto part) {
    return [=](const Chain& at) { return std::invoke(part, exact_energies(at)); };
  };
  add("bulk", energy(&ExactEnergies::bulk), "energy per node");
  add("kac", energy(&ExactEnergies::kac), "energy of the left edge");
  add("robin", energy(&ExactEnergies::robin), "energy of the right edge, with its seam");
  add("boundary", energy(&ExactEnergies::boundary), "their sum");

  if (const auto u = context.settings.get("u", parse_angle)) {
    if (*u < 0 || *u > chain.lambda()) {
      throw InvalidInput("u = " + angle_text(*u) +
                         " is out of range: the free energies hold from 0 to lambda");
    }
    result.json["parameters"]["u"] = *u;
    result.text += "u = " + angle_text(*u) + "\n";
    const auto kappa = [&](Real LogKappa::*part) {
      return [=](const Chain& at) { return log_kappa(at, *u).*part; };
    };
    add("log_kappa_bulk", kappa(&LogKappa::bulk), "minus the free energy per face");
    add("log_kappa_kac", kappa(&LogKappa::kac), "minus that of the left edge");
    add("log_kappa_robin", kappa(&LogKappa::robin), "minus that of the right edge");
    if (result.json["log_kappa_kac"].is_null()) {
      context.warn(
          "log_kappa_kac is infinite where lambda, u or lambda - u is pi/2; move off that value "
          "for a number");
    }
  }
  result.text += "\n" + table.text();
  return result.emit(context);
}

}  // namespace robin::cli
