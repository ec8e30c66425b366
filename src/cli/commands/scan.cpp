#include <fmt/format.h>

#include <cstdlib>

#include "cli/commands/commands.hpp"
#include "cli/result.hpp"
#include "cli/stop_requests.hpp"
#include "kernels/cuda/cuda_backend.hpp"
#include "scan/runner.hpp"

namespace robin::cli {
namespace {

/// Every usable one, unless --device names one.
std::vector<std::unique_ptr<Backend>> open_gpus(const Context& context, const Options& options,
                                                bool first_fits) {
  std::vector<std::unique_ptr<Backend>> gpus;
  if (options.hardware == Hardware::kCpu || options.engine == Engine::kBethe) return gpus;
  const int count =
      context.settings.has("device") ? 1 : std::max(gpu::device_count(), first_fits ? 1 : 0);
  for (int device = options.device; device < options.device + count; ++device) {
    try {
      gpus.push_back(context.make_gpu()(device));
    } catch (const Error& reason) {
      if (count > 1) context.warn(fmt::format("leaving out GPU {}: {}", device, reason.what()));
    }
  }
  return gpus;
}

void add_outcome(Result& result, const ScanOutcome& outcome, const std::string& path) {
  Cells counts;
  result.csv = {{"solved"}, "r", {{std::to_string(outcome.solved)}}};
  for (const auto& [name, count] : outcome.states) {
    counts.push_back(fmt::format("{} {}", count, name));
    result.csv.header.push_back(name);
    result.csv.rows[0].push_back(std::to_string(count));
  }
  result.json.update(
      {{"solved", outcome.solved}, {"sequences", outcome.states}, {"stopped", outcome.stopped}});
  result.text += fmt::format(
      "Solved {} new sizes. Sequences: {}.\nSee them with: robin-gpu report {}\n", outcome.solved,
      counts.empty() ? "none" : fmt::format("{}", fmt::join(counts, ", ")), path);
  if (outcome.stopped || outcome.states.contains(status::kUnconverged))
    result.status = kUnconverged;
}

}  // namespace

int scan_command(Context& context) {
  const Settings& settings = context.settings;
  const auto read_shard = [](std::string_view text) { return parse_shard(text, std::getenv); };
  Scan scan{Grid(settings), read_options(settings), settings.count("max-n").value_or(0),
            settings.get("shard", read_shard).value_or(Shard{})};
  const bool dry_run = settings.flag("dry-run");
  const auto as_path = [](std::string_view text) { return std::filesystem::path(text); };
  const auto name = dry_run ? std::filesystem::path() : settings.require("out", as_path, "scan.db");
  ScanForecast planned;
  const auto backend = context.backend(
      scan.options, [&](Backend& candidate) { planned = forecast_scan(scan, candidate); });

  Result result("scan");
  result.describe(name_of(scan.options.engine), scan.options, *backend);
  result.json.update({{"points", scan.grid.size()},
                      {"solves", planned.solves},
                      {"shard", {scan.shard.index, scan.shard.count}}});
  result.text += fmt::format(
      "Points: {}; {}{} solves in {} sequences\n", scan.grid.size(),
      scan.shard.count > 1 ? fmt::format("shard {}/{} has ", scan.shard.index, scan.shard.count)
                           : "",
      planned.solves, planned.sequences);
  if (dry_run) {
    result.add_forecast({0, peak_memory(scan, planned, *backend), planned.seconds}, scan.options,
                        *backend);
    result.csv.header.emplace_back("solves");
    result.csv.rows[0].push_back(std::to_string(planned.solves));
    return result.emit(context);
  }

  const StopRequests stop(settings);
  const std::filesystem::path path = shard_path(name, scan.shard);
  Store store = Store::open(path, true);
  const auto gpus = open_gpus(context, scan.options, backend->name() != "cpu");
  const ScanOutcome outcome = [&] {
    ProgressBar bar = context.progress_bar();
    scan.options.progress = [&](double fraction) { bar.update(fraction); };
    scan.options.cancelled = [&] { return stop.pending(); };
    return run_scan(scan, store, gpus);
  }();
  if (outcome.stopped)
    context.warn("stopped; every finished size is saved, and the same command goes on");
  result.json["store"] = path.string();
  add_outcome(result, outcome, name.string());
  return result.emit(context);
}

}  // namespace robin::cli
