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

void Result::describe(const char* engine, const Options& options, const Capacity& capacity) {
  json["parameters"].update(
      {{"levels", options.levels}, {"tol", options.tolerance}, {"seed", options.seed}});
  json.update(
      {{"engine", engine}, {"backend", capacity.name()}, {"hardware", capacity.hardware()}});
  text += fmt::format("{} engine on {} ({})\n", engine, capacity.name(), capacity.hardware());
}

void Result::add_forecast(const Forecast& forecast, const Options& options,
                          const Capacity& capacity) {
  const int ranks = options.engine == Engine::kBethe ? 1 : capacity.division().ranks;
  const int cores =
      ranks > 1 ? ranks * std::max(1, options.threads) : cpu::threads_or_default(options.threads);
  const double seconds = forecast.seconds / cores;
  const auto bytes = static_cast<std::int64_t>(forecast.bytes);
  const bool limited = options.max_memory > 0 || capacity.free_memory() < kUnlimitedMemory;
  json.update({{"dry_run", true}, {"memory_bytes", bytes}, {"seconds", seconds}});
  text += fmt::format(
      "\nPeak memory {}{}{}. Roughly {} on {}.\n", bytes_text(forecast.bytes),
      ranks > 1 ? " for each rank" : "",
      limited ? ", of " + bytes_text(memory_allowed(options, capacity)) + " allowed" : "",
      duration_text(seconds),
      ranks > 1 ? fmt::format("{} CPU cores, without the traffic", cores) : "the CPU");
  csv = {{"memory_bytes", "seconds"}, "r", {{std::to_string(bytes), full(seconds)}}};
}

void Result::add_traffic(const Capacity& capacity, int nodes,
                         const std::function<RankLoad()>& load) {
  if (capacity.division().ranks == 1 || json["engine"] == "bethe") return;
  const RankLoad worst = load();
  for (const auto& [key, value] :
       {std::pair<const char*, double>{"ranks", capacity.division().ranks},
        {"vector_bytes", worst.vector},
        {"buffer_bytes", worst.buffers},
        {"received_bytes", worst.received},
        {"sent_bytes", worst.sent}}) {
    json[key] = static_cast<std::int64_t>(value);
    csv.header.emplace_back(key);
    csv.rows[0].push_back(json[key].dump());
  }
  if (worst.buffers == 0) {
    text +=
        fmt::format("At N = {} there is too little to divide, so one rank does it all.\n", nodes);
    return;
  }
  text += fmt::format(
      "At N = {}, a rank holds {} of each vector and {} of buffers{}.\nIn a step it receives at "
      "most {} and sends at most {}; in floats, half of that.\n",
      nodes, bytes_text(worst.vector), bytes_text(worst.buffers),
      capacity.name() == "cuda" ? ", with as much on the host if MPI is not CUDA-aware" : "",
      bytes_text(worst.received), bytes_text(worst.sent));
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
