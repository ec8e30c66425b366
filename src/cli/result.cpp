#include "cli/result.hpp"

#include <fmt/format.h>

#include "kernels/cpu/host.hpp"
#include "model/kac.hpp"
#include "model/version.hpp"

namespace robin::cli {

Result::Result(const std::string& command)
    : json{{"schema", 1}, {"version", kVersion}, {"command", command}} {}

Json parameters_json(const Sector& sector) {
  return {{"lambda", sector.lambda},
          {"w", sector.seam_width},
          {"d", sector.defects},
          {"xi", static_cast<double>(xi_of(sector))},
          {"alpha", static_cast<double>(alpha_of(sector))}};
}

void Result::describe(const Chain& chain) {
  const auto model = minimal_model(chain.lambda());
  json["parameters"] = parameters_json(chain.sector());
  json["model"] = model ? Json{model->p, model->p_prime} : Json();
  json["central_charge"] =
      static_cast<double>(model ? model->central_charge().value() : central_charge(chain));
  text += fmt::format(
      "{}λ = {}   w = {}   d = {}   ξ = {}   α = {}   c = {}\n", model ? model->text() + "   " : "",
      angle_text(chain.lambda()), chain.seam().width, chain.seam().defects, angle_text(chain.xi()),
      angle_text(chain.alpha()),
      model ? model->central_charge().text() : significant(central_charge(chain), 1e-10));
}

void Result::describe(const char* engine, const Options& options, const Backend& backend) {
  json["parameters"].update(
      {{"levels", options.levels}, {"tol", options.tolerance}, {"seed", options.seed}});
  json.update({{"engine", engine}, {"backend", backend.name()}, {"hardware", backend.hardware()}});
  text += fmt::format("{} engine on {} ({})\n", engine, backend.name(), backend.hardware());
}

void Result::add_forecast(const Forecast& forecast, const Options& options,
                          const Backend& backend) {
  const double seconds = forecast.seconds / cpu::threads_or_default(options.threads);
  const auto bytes = static_cast<std::int64_t>(forecast.bytes);
  json.update({{"dry_run", true}, {"memory_bytes", bytes}, {"seconds", seconds}});
  text += fmt::format("\nPeak memory {}, of {} allowed. Roughly {} on the CPU.\n",
                      bytes_text(forecast.bytes), bytes_text(memory_allowed(options, backend)),
                      duration_text(seconds));
  csv = {{"memory_bytes", "seconds"}, "r", {{std::to_string(bytes), full(seconds)}}};
}

void Result::add_verification(const Verification& verification, const Context& context) {
  Cells engines;
  for (const Engine engine : verification.engines) engines.emplace_back(name_of(engine));
  json["verification"] = {{"engines", engines},
                          {"sizes_checked", verification.sizes_checked},
                          {"sizes_skipped", verification.sizes_skipped},
                          {"largest_difference", verification.largest_difference},
                          {"allowed", verification.allowed},
                          {"passed", verification.passed}};
  std::string verdict = fmt::format(
      "{} against {}: the largest difference is {:.1e}, where the stated errors allow {:.1e}",
      verification.passed ? "Verified" : "VERIFICATION FAILED", fmt::join(engines, " and "),
      verification.largest_difference, verification.allowed);
  if (verification.sizes_skipped > 0) {
    verdict +=
        fmt::format(". Only the {} smallest sizes could be checked", verification.sizes_checked);
  }
  text += "\n" + verdict + ".\n";
  if (!verification.passed) {
    status = kUnconverged;
    context.warn(verdict + "; run `robin-gpu selftest`");
  } else if (context.format() == "csv") {
    context.note(verdict);
  }
}

void Result::judge(const Eigenvalues& found, int nodes, const Context& context) {
  const bool link = json["engine"] == "link";
  if (found.ill_conditioned) {
    context.warn(fmt::format(
        "N = {} is ill-conditioned, so some levels have fewer digits, as their errors show{}",
        nodes, link ? "; --engine spin gives them all" : ""));
  }
  if (found.converged()) return;
  status = kUnconverged;
  context.warn(fmt::format("N = {} did not converge; try {}a larger --tol or more memory", nodes,
                           link ? "--engine spin, " : ""));
}

int Result::emit(Context& context) const {
  if (context.format() == "json") {
    context.print(json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n');
  } else {
    context.print(context.format() == "csv" ? csv.csv() : text);
  }
  return status;
}

}  // namespace robin::cli
