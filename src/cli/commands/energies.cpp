#include "model/energies.hpp"

#include "cli/commands/commands.hpp"
#include "cli/result.hpp"
#include "scan/grid.hpp"

namespace robin::cli {

int energies_command(Context& context) {
  const Chain chain(single_point(context.settings).sector);
  Result result("energies");
  result.describe(chain);
  result.csv.rows.resize(1);
  Table table{{"quantity", "value", ""}, "l.l"};
  const auto add = [&](const char* key, Real value, const char* meaning) {
    const bool finite = std::isfinite(value);
    result.json[key] = finite ? Json(static_cast<double>(value)) : Json();
    result.csv.header.emplace_back(key);
    result.csv.rows[0].push_back(full(value));
    table.rows.push_back(
        {key,
         finite ? significant(value, 1e-14 * static_cast<double>(std::abs(value)), 13) : "none",
         meaning});
  };
  const ExactEnergies energies = exact_energies(chain);
  add("bulk", energies.bulk, "energy per node");
  add("kac", energies.kac, "energy of the left edge");
  add("robin", energies.robin, "energy of the right edge, with its seam");
  add("boundary", energies.boundary(), "their sum");

  if (const auto u = context.settings.get("u", parse_angle)) {
    if (*u < 0 || *u > chain.lambda()) {
      throw InvalidInput("u = " + angle_text(*u) +
                         " is out of range: the free energies hold from 0 to lambda");
    }
    result.json["parameters"]["u"] = *u;
    result.text += "u = " + angle_text(*u) + "\n";
    const LogKappa kappa = log_kappa(chain, *u);
    add("log_kappa_bulk", kappa.bulk, "minus the free energy per face");
    add("log_kappa_kac", kappa.kac, "minus that of the left edge");
    add("log_kappa_robin", kappa.robin, "minus that of the right edge");
    if (!std::isfinite(kappa.kac)) {
      context.warn(
          "log_kappa_kac is infinite where lambda, u or lambda - u is pi/2; move off that value "
          "for a number");
    }
  }
  result.text += "\n" + table.text();
  return result.emit(context);
}

}  // namespace robin::cli
