#include "scan/runner.hpp"

#include <algorithm>
#include <atomic>
#include <limits>
#include <mutex>
#include <thread>

#include "engine/bethe.hpp"
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/cpu/host.hpp"
#include "model/version.hpp"
#include "solver/dense.hpp"

namespace robin {
namespace {

struct Worker {
  Backend* backend;
  int threads;
  /// Whether this worker takes a size. What it leaves falls to a later round.
  std::function<bool(const Demand&)> takes;
};

class Runner {
 public:
  Runner(const Scan& scan, Store& store) : scan_(scan), store_(store) {}

  /// Every shard lists the whole grid, so that a report can name what no shard has done.
  void enrol() {
    store_.transaction([&] {
      for (TaskStream tasks(scan_); const auto task = tasks.next();) {
        const std::int64_t id = store_.enrol(task->key);
        if (!task->singularity.empty()) {
          store_.set_status(id, status::kSingular, task->singularity);
        } else if (task->sizes.empty() && store_.sizes(id).empty()) {
          store_.set_status(id, status::kEmpty, "the sector has no states up to this size");
        }
        if (!task->mine) continue;
        for (const int nodes : missing_sizes(*task, id))
          seconds_to_do_ += demand(*task, nodes, nullptr).seconds;
      }
    });
  }

  void round(const std::vector<Worker>& workers) {
    TaskStream tasks(scan_);
    {
      std::vector<std::jthread> threads;
      threads.reserve(workers.size());
      for (const Worker& worker : workers) threads.emplace_back([&] { work(worker, tasks); });
    }
    if (failure_) std::rethrow_exception(failure_);
  }

  ScanOutcome outcome(bool stopped) {
    ScanOutcome outcome{solved_, {}, stopped};
    for (TaskStream tasks(scan_); const auto task = tasks.next();) {
      if (task->mine) ++outcome.states[store_.status_of(store_.find(task->key))];
    }
    return outcome;
  }

 private:
  Demand demand(const Task& task, int nodes, const Backend* backend) const {
    const Seam seam(task.key.sector.seam_width, task.key.sector.defects);
    return demand_of(seam, nodes, options_at(seam, nodes, scan_.options),
                     backend != nullptr ? *backend : *cpu_);
  }

  std::vector<int> missing_sizes(const Task& task, std::int64_t id) {
    if (store_.status_of(id) == status::kRefused) return {};
    const auto stored = store_.sizes(id);
    std::vector<int> missing = task.sizes;
    std::erase_if(missing, [&](int nodes) { return stored.contains(nodes); });
    return missing;
  }

  void work(const Worker& worker, TaskStream& tasks) {
    std::unique_lock lock(mutex_);
    try {
      while (!failed_) {
        const auto task = tasks.next();
        if (!task) return;
        if (task->mine && !task->sizes.empty()) solve_task(worker, *task, lock);
      }
    } catch (...) {
      if (!lock.owns_lock()) lock.lock();
      if (!failed_.exchange(true)) failure_ = std::current_exception();
    }
  }

  /// Holds the lock except while it solves.
  void solve_task(const Worker& worker, const Task& task, std::unique_lock<std::mutex>& lock) {
    const Chain chain(task.key.sector);
    const std::int64_t id = store_.find(task.key);
    Options options = scan_.options;
    options.threads = worker.threads;
    options.progress = nullptr;
    options.cancelled = [&] {
      return failed_ || (scan_.options.cancelled && scan_.options.cancelled());
    };
    for (const int nodes : missing_sizes(task, id)) {
      if (!worker.takes(demand(task, nodes, worker.backend))) continue;
      if (options.cancelled()) throw Cancelled("the scan was stopped");
      SolvedSize size{nodes, {}};
      lock.unlock();
      try {
        size.solution =
            solve(chain, nodes, options_at(chain.seam(), nodes, options), *worker.backend);
      } catch (const BetheRefusal& refusal) {
        lock.lock();
        return store_.set_status(id, status::kRefused, refusal.what());
      } catch (const Breakdown&) {
        size.solution.levels = {{0, std::numeric_limits<double>::max(), false}};
      }
      lock.lock();
      store_.transaction([&] {
        store_.add_size(id, chain.seam(), size, {worker.backend->name(), options.seed, kVersion});
        if (missing_sizes(task, id).empty()) store_.settle_status(id);
      });
      ++solved_;
      seconds_done_ += demand(task, nodes, nullptr).seconds;
      if (scan_.options.progress)
        scan_.options.progress(std::min(1.0, seconds_done_ / seconds_to_do_));
    }
    // A larger --max-n may add no size of this parity.
    if (store_.status_of(id) == status::kPending && missing_sizes(task, id).empty())
      store_.settle_status(id);
  }

  const Scan& scan_;
  Store& store_;
  std::unique_ptr<Backend> cpu_ = cpu::make_backend(1);
  std::mutex mutex_;  // guards the store, the stream of tasks and all below
  std::atomic<bool> failed_ = false;
  std::exception_ptr failure_;
  std::int64_t solved_ = 0;
  double seconds_to_do_ = 0;
  double seconds_done_ = 0;
};

}  // namespace

double peak_memory(const Scan& scan, const ScanForecast& forecast, const Backend& backend) {
  const auto abreast =
      std::min<Index>(cpu::threads_or_default(scan.options.threads), forecast.sequences);
  const double together =
      kProgramBytes + static_cast<double>(abreast) * (forecast.small_bytes - kProgramBytes);
  return std::max(forecast.bytes, std::min(together, memory_allowed(scan.options, backend)));
}

ScanOutcome run_scan(const Scan& scan, Store& store,
                     const std::vector<std::unique_ptr<Backend>>& gpus) {
  Runner runner(scan, store);
  runner.enrol();
  const int threads = cpu::threads_or_default(scan.options.threads);
  const auto one_core = cpu::make_backend(1);  // has no state, so workers can share it
  const auto all_cores = cpu::make_backend(threads);
  const bool use_cpu = scan.options.hardware != Hardware::kCuda;

  std::vector<Worker> workers;
  for (const auto& gpu : gpus) {
    const double allowed = memory_allowed(scan.options, *gpu);
    workers.push_back({gpu.get(), 1, [=](const Demand& demand) {
                         return demand.bytes(demand.room.least) <= allowed;
                       }});
  }
  const std::vector<Worker> gpu_workers = workers;
  const double share = memory_allowed(scan.options, *all_cores) / threads;
  const auto is_small = [&](const Demand& demand) {
    return demand.seconds <= kSmallSeconds && demand.bytes(demand.room.best) <= share;
  };
  if (use_cpu) workers.insert(workers.end(), threads, {one_core.get(), 1, is_small});
  try {
    runner.round(workers);
    runner.round(gpu_workers);
    if (use_cpu) runner.round({{all_cores.get(), threads, [](const Demand&) { return true; }}});
  } catch (const Cancelled&) {
    return runner.outcome(true);
  }
  return runner.outcome(false);
}

}  // namespace robin
