#include <fmt/format.h>

#include "cli/commands/commands.hpp"
#include "cli/result.hpp"
#include "cli/stop_requests.hpp"
#include "scan/runner.hpp"

namespace robin::cli {
namespace {

std::filesystem::path read_store_name(std::string_view text) {
  if (is_stream(text)) {
    throw InvalidInput(
        "a scan needs a file that it can read again; name one such as scan.db, and print it with "
        "`robin-gpu report`");
  }
  return text;
}

Shard read_shard(const Context& context, const std::filesystem::path& store) {
  const auto read = [&](std::string_view text) {
    if (plain_text(text) != "auto") return parse_shard(text);
    const auto [shard, caveat] = launched_shard(context.around().environment, shards_of(store));
    if (!caveat.empty())
      context.warn(fmt::format("doing shard {}/{}: {}", shard.index, shard.count, caveat));
    return shard;
  };
  return context.settings.get("shard", read).value_or(Shard{});
}

/// Those that can be opened.
std::vector<std::unique_ptr<Backend>> open_gpus(const Context& context, const Options& options,
                                                const std::vector<int>& devices) {
  std::vector<std::unique_ptr<Backend>> gpus;
  if (options.hardware == Hardware::kCpu || options.engine == Engine::kBethe) return gpus;
  for (const int device : devices) {
    try {
      gpus.push_back(context.around().make_gpu(device));
    } catch (const Error& reason) {
      if (devices.size() > 1)
        context.warn(fmt::format("leaving out GPU {}: {}", device, reason.what()));
    }
  }
  return gpus;
}

void add_plan(Result& result, const Scan& scan, const ScanForecast& planned,
              const Context& context) {
  result.json.update({{"points", scan.grid.size()},
                      {"left_out", planned.left_out.count},
                      {"solves", planned.solves},
                      {"shard", {scan.shard.index, scan.shard.count}}});
  result.text += fmt::format(
      "Points: {}; {}{} solves in {} sequences\n", scan.grid.size(),
      scan.shard.count > 1 ? fmt::format("shard {}/{} has ", scan.shard.index, scan.shard.count)
                           : "",
      planned.solves, planned.sequences);
  for (const std::string& reason : planned.left_out.first) context.warn("leaving out " + reason);
  if (const auto more = planned.left_out.count - std::ssize(planned.left_out.first); more > 0)
    context.warn(fmt::format("leaving out {} more", more));
}

void add_outcome(Result& result, const ScanOutcome& outcome, const std::string& path,
                 const Context& context) {
  Cells counts;
  result.csv = {{"solved"}, "r", {{std::to_string(outcome.solved)}}};
  for (const auto& [name, count] : outcome.states) {
    counts.push_back(fmt::format("{} {}", count, name));
    result.csv.header.push_back(name);
    result.csv.rows[0].push_back(std::to_string(count));
  }
  result.json.update({{"solved", outcome.solved},
                      {"put_off", outcome.put_off},
                      {"sequences", outcome.states},
                      {"stopped", outcome.stopped}});
  result.text += fmt::format(
      "Solved {} new sizes. Sequences: {}.\nSee them with: robin-gpu report {}\n", outcome.solved,
      counts.empty() ? "none" : fmt::format("{}", fmt::join(counts, ", ")), path);
  if (outcome.states.contains(status::kUnconverged)) {
    result.status = kUnconverged;
    context.warn("some sizes did not converge; the same command tries them with another seed");
  }
  if (outcome.stopped) {
    result.status = kUnconverged;
    context.warn("stopped; every finished size is saved, and the same command goes on");
  }
  if (outcome.put_off > 0) {
    result.status = kNoResources;
    context.warn(fmt::format(
        "{} sizes found too little memory and were put off; all others are saved. Run the same "
        "command where more is free, or lower --max-n",
        outcome.put_off));
  }
}

}  // namespace

int scan_command(Context& context) {
  const Settings& settings = context.settings;
  const bool dry_run = settings.flag("dry-run");
  Scan scan{Grid(settings), read_options(settings), settings.count("max-n").value_or(0)};
  const std::filesystem::path name = dry_run
                                         ? std::filesystem::path(settings.text("out").value_or(""))
                                         : settings.require("out", read_store_name, "scan.db");
  scan.shard = read_shard(context, name);
  const Environment& environment = context.around().environment;
  const NodeShare node = node_share(environment);
  scan.ranks_on_node = node.ranks;
  if (const auto caveat = binding_caveat(environment, node, scan.options.threads))
    context.warn(*caveat);
  scan.options.threads = threads_of_rank(environment, node, scan.options.threads);
  std::vector<int> devices = node.devices(context.around().gpu_count());
  if (settings.has("device") || devices.empty()) devices = {scan.options.device};
  scan.options.device = devices[0];

  ScanForecast planned;
  const auto backend = context
                           .select(scan.options,
                                   [&](const Capacity& candidate) {
                                     planned = forecast_scan(scan, candidate);
                                     // A run goes ahead with what fits: the memory may be another
                                     // rank's only for now.
                                     if (dry_run && !planned.shortage.empty())
                                       throw OutOfMemory(planned.shortage);
                                   })
                           .backend;
  Result result("scan");
  result.describe(name_of(scan.options.engine), scan.options, *backend);
  add_plan(result, scan, planned, context);
  if (dry_run) {
    result.add_forecast({0, peak_memory(scan, planned, *backend), planned.seconds}, scan.options,
                        *backend);
    result.csv.header.emplace_back("solves");
    result.csv.rows[0].push_back(std::to_string(planned.solves));
    return result.emit(context);
  }
  if (!planned.shortage.empty())
    context.warn(fmt::format("on {}, {}", backend->name(), planned.shortage));

  const StopRequests stop(settings);
  const std::filesystem::path path = shard_path(name, scan.shard);
  Store store = Store::open(path, true);
  const auto gpus = open_gpus(context, scan.options, devices);
  const ScanOutcome outcome = [&] {
    ProgressBar bar = context.progress_bar();
    scan.options.progress = [&](double fraction) { bar.update(fraction); };
    scan.options.cancelled = [&] { return stop.pending(); };
    return run_scan(scan, store, gpus);
  }();
  result.json["store"] = path.string();
  add_outcome(result, outcome, name.string(), context);
  return result.emit(context);
}

}  // namespace robin::cli
