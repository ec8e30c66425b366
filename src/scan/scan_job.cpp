#include <fmt/format.h>

#include "jobs/planned_job.hpp"
#include "kernels/cpu/host_limits.hpp"
#include "model/notices.hpp"
#include "parsing/values.hpp"
#include "scan/launch.hpp"
#include "scan/runner.hpp"
#include "storage/atomic_file.hpp"

namespace robin {
namespace {

Shard shard_for(const ScanJob& job) {
  if (const auto& given = job.shard)
    return checked_shard(*given, fmt::format("{}/{}", given->index, given->count));
  try {
    const auto [shard, caveat] =
        launched_shard(machine_of(job.options).environment, shards_of(job.store));
    if (!caveat.empty())
      warn(job.options, fmt::format("doing shard {}/{}: ", shard.index, shard.count) + caveat);
    return shard;
  } catch (const InvalidInput& doubt) {
    throw InvalidInput("shard", mention("shard") + ": " + doubt.cause(), doubt.remedy());
  }
}

/// The scan as this process does it, with its share of the grid and of its node.
class PlannedScan {
 public:
  /// A run goes ahead with what fits, since the memory may be another rank's only for now.
  PlannedScan(const ScanJob& job, bool must_fit)
      : scan_{GridPoints(job.grid), job.options, job.max_nodes, shard_for(job)} {
    take_share_of_node(job.all_gpus);
    backend_ = select_backend(scan_.options, [&](const Capacity& candidate) {
                 planned_ = forecast_scan(scan_, candidate);
                 if (must_fit && planned_.shortage) throw OutOfMemory(*planned_.shortage);
               }).backend;
    const LeftOut& left_out = planned_.left_out;
    for (const InvalidInput& reason : left_out.first)
      warn(job.options, "leaving out " + reason.message());
    if (const auto more = left_out.count - std::ssize(left_out.first); more > 0)
      warn(job.options, fmt::format("leaving out {} more", more));
    if (planned_.shortage)
      warn(job.options, "on " + backend_->name() + ", " + planned_.shortage->message());
  }

  ScanPlan plan() const {
    const Forecast whole{0, peak_memory(scan_, planned_, *backend_), planned_.seconds};
    return {job_forecast(whole, scan_.options, *backend_),
            scan_.grid.size(),
            planned_.left_out.count,
            scan_.shard,
            planned_.sequences,
            planned_.solves};
  }

  ScanResult run(const std::filesystem::path& name) const {
    const std::filesystem::path path = shard_path(name, scan_.shard);
    Store store = Store::open(path, true);
    ScanResult result = run_scan(scan_, store, open_gpus());
    result.plan = plan();
    result.store = path;
    return result;
  }

 private:
  void take_share_of_node(bool all_gpus) {
    Options& options = scan_.options;
    const Machine& machine = machine_of(options);
    const NodeShare node = node_share(machine.environment).value_or(NodeShare{});
    scan_.ranks_on_node = node.ranks;
    if (const auto caveat = binding_caveat(machine.environment, node, options.threads))
      warn(options, *caveat);
    options.threads = threads_of_rank(machine.environment, node, options.threads);
    devices_ = node.devices(machine.gpu_count());
    if (!all_gpus || devices_.empty()) devices_ = {options.device};
    options.device = devices_[0];
  }

  /// Those that can be opened.
  std::vector<std::unique_ptr<Backend>> open_gpus() const {
    const Options& options = scan_.options;
    std::vector<std::unique_ptr<Backend>> gpus;
    if (options.hardware == Hardware::kCpu || !row_of(options.engine).uses_backend) return gpus;
    const int threads =
        std::max(1, cpu::threads_or_default(options.threads) / static_cast<int>(devices_.size()));
    for (const int device : devices_) {
      try {
        gpus.push_back(machine_of(options).make_gpu(device, threads));
      } catch (const Error& reason) {
        if (devices_.size() > 1)
          warn(options, fmt::format("leaving out GPU {}: ", device) + reason.message());
      }
    }
    return gpus;
  }

  Scan scan_;
  std::vector<int> devices_;
  ScanForecast planned_;
  std::unique_ptr<Backend> backend_;
};

}  // namespace

ScanResult run(const ScanJob& job) {
  if (is_stream(job.store)) {
    throw InvalidInput("out", mention("out") + ": a scan needs a file that it can read again",
                       "name one such as scan.db, and print it with `robin-gpu report`");
  }
  return PlannedScan(job, false).run(job.store);
}

ScanPlan forecast(const ScanJob& job) { return PlannedScan(job, true).plan(); }

}  // namespace robin
