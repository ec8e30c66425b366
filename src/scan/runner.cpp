#include "scan/runner.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <set>
#include <thread>
#include <utility>

#include "engine/step_check.hpp"
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/cpu/host_limits.hpp"
#include "model/notices.hpp"
#include "model/version.hpp"
#include "scan/report.hpp"
#include "solver/dense.hpp"

namespace robin {
namespace {

using Seconds = std::chrono::duration<double>;

/// Finished sizes wait for ten times as long as a commit takes, within these limits.
constexpr Seconds kShortestWait{0.1};
constexpr Seconds kLongestWait{1};

struct Worker {
  Backend* backend;
  int threads;
  /// Whether this worker takes a size. What it leaves falls to a later round.
  std::function<bool(const Demand&)> takes;
  Index fewest_states = 0;
};

class Runner {
 public:
  Runner(const Scan& scan, Store& store, const Backend& one_core)
      : scan_(scan), store_(store), one_core_(one_core) {}

  /// Every shard lists the whole grid, so that a report can name what no shard has done.
  void enrol() {
    store_.transaction([&] {
      for (TaskStream tasks(scan_); const auto task = next_of(tasks);) {
        const std::int64_t id = store_.enrol(task->key);
        const Attempts attempts = store_.attempts(id);
        if (!task->singularity.empty()) {
          store_.set_status(id, status::kSingular, task->singularity);
        } else if (task->sizes.empty() && attempts.sizes.empty()) {
          store_.set_status(id, status::kEmpty, "the sector has no states up to this size");
        }
        if (!task->mine || task->sizes.empty()) continue;
        settle(id, task->sizes, attempts);  // a larger --max-n may add no size of this parity
        for (const int nodes : sizes_to_do(*task, id, attempts))
          seconds_to_do_ += task->demand(nodes, one_core_).seconds;
      }
    });
  }

  /// While the workers go through the tasks, this thread commits what they finish.
  void round(const std::vector<Worker>& workers) {
    TaskStream tasks(scan_);
    std::vector<std::jthread> threads;
    std::unique_lock lock(mutex_);
    busy_ = std::ssize(workers);
    threads.reserve(workers.size());
    for (const Worker& worker : workers) threads.emplace_back([&] { work(worker, tasks); });
    for (bool done = false; !done;) {
      done = idle_.wait_for(lock, wait_, [&] { return busy_ == 0; });
      try {
        commit();
        for (const Message& warning : std::exchange(warnings_, {})) warn(scan_.options, warning);
        // This thread asks as well as the workers, since Python sees a signal on no other.
        if (!done && !failed_ && scan_.options.cancelled && scan_.options.cancelled())
          throw Cancelled("the scan was stopped");
      } catch (...) {
        failure_ = std::current_exception();  // a failed commit matters more than a stop
        failed_ = true;
      }
    }
    is_first_round_ = false;
    if (failure_) std::rethrow_exception(failure_);
  }

  ScanResult outcome(bool stopped) {
    ScanResult outcome{.plan = {}, .solved = solved_, .stopped = stopped};
    for (TaskStream tasks(scan_); const auto task = next_of(tasks);) {
      if (!task->mine) continue;
      const std::int64_t id = store_.find(task->key);
      const Attempts attempts = store_.attempts(id);
      ++outcome.sequences[attempts.status];
      if (!stopped) outcome.put_off += std::ssize(sizes_to_do(*task, id, attempts));
    }
    return outcome;
  }

 private:
  std::optional<Task> next_of(TaskStream& tasks) {
    std::optional<Task> task = tasks.next();
    if (task) task->key.sector = store_.as_stored(task->key.sector);
    return task;
  }

  /// A size that failed, or was refused, is tried once in each run. A later release may solve it.
  std::vector<int> sizes_to_do(const Task& task, std::int64_t id, const Attempts& attempts) const {
    std::vector<int> open = task.sizes;
    std::erase_if(open, [&](int nodes) {
      return (attempts.sizes.contains(nodes) && attempts.sizes.at(nodes).converged) ||
             failures_.contains({id, nodes});
    });
    return open;
  }

  /// Gives a sequence its status once all these sizes have been tried. `judge` may then lower it.
  void settle(std::int64_t id, const std::vector<int>& sizes, const Attempts& attempts) {
    if (attempts.status == status::kUnresolved ||
        !std::ranges::all_of(sizes, [&](int nodes) { return attempts.sizes.contains(nodes); }))
      return;
    const bool converged =
        std::ranges::all_of(attempts.sizes, [](const auto& size) { return size.second.converged; });
    store_.set_status(id, converged ? status::kOk : status::kUnconverged);
  }

  void commit() {
    if (unsaved_.empty()) return;
    const auto start = std::chrono::steady_clock::now();
    store_.transaction([&] {
      for (const auto& save : unsaved_) save();
    });
    unsaved_.clear();
    wait_ = std::clamp<Seconds>(10 * (std::chrono::steady_clock::now() - start), kShortestWait,
                                kLongestWait);
  }

  void work(const Worker& worker, TaskStream& tasks) {
    std::unique_lock lock(mutex_);
    try {
      while (!failed_ && !faulty_.contains(worker.backend)) {
        const auto task = next_of(tasks);
        if (!task) break;
        if (task->mine && !task->sizes.empty()) solve_task(worker, *task, lock);
      }
    } catch (...) {
      if (!lock.owns_lock()) lock.lock();
      if (!failed_.exchange(true)) failure_ = std::current_exception();
    }
    --busy_;
    idle_.notify_one();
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
    if (options.trace) {
      options.trace = [&, model = model_key(task.key.sector)](const std::string& line) {
        const std::lock_guard one_at_a_time(mutex_);
        scan_.options.trace(model + ", " + line);
      };
    }
    const Attempts attempts = store_.attempts(id);
    std::map<int, SolvedSize> solved;
    const SolveRequest request{.sequence_state = std::make_shared<SequenceState>()};
    for (const int nodes : sizes_to_do(task, id, attempts)) {
      if (chain.boundary().dimension(nodes).value_or(worker.fewest_states) < worker.fewest_states ||
          !worker.takes(task.demand(nodes, *worker.backend)))
        continue;
      if (options.cancelled()) throw Cancelled("the scan was stopped");
      const auto failed = attempts.sizes.find(nodes);  // whose seed would only fail again
      options.seed = failed != attempts.sizes.end() ? failed->second.seed + 1 : scan_.options.seed;
      lock.unlock();
      std::optional<Eigenvalues> found;
      try {
        found = attempt(chain, nodes, options, *worker.backend, request);
      } catch (const EngineRefusal& refusal) {
        lock.lock();
        unsaved_.emplace_back([this, id, reason = refusal.message().text(options.spelling)] {
          store_.set_status(id, status::kRefused, reason);
        });
        failures_.emplace(id, nodes);
        continue;
      } catch (const DeviceFault& fault) {
        if (options.hardware == Hardware::kCuda) throw;
        lock.lock();
        faulty_.insert(worker.backend);
        warnings_.push_back("going on without the " + worker.backend->hardware() + ", since " +
                            fault.message());
        return;  // a later round takes the rest
      }
      lock.lock();
      if (!found) continue;
      record(task, id, solved[nodes] = {nodes, *found},
             {worker.backend->name(), options.seed, kVersion});
    }
    // Sequences from earlier runs are judged again, since not every release stored this verdict.
    if (solved.empty() && (!is_first_round_ || attempts.status == status::kPending)) return;
    if (solved.empty() && options.cancelled()) throw Cancelled("the scan was stopped");
    StoredSequence stored{id, task.key, attempts.status, ""};
    stored.key.max_nodes = attempts.max_nodes;
    judge(stored, std::move(solved), lock);
  }

  /// Extrapolates a finished sequence, as a report would, to tell ok from unresolved. `sizes` are
  /// those that may not be committed yet.
  void judge(const StoredSequence& stored, std::map<int, SolvedSize> sizes,
             std::unique_lock<std::mutex>& lock) {
    sizes.merge(store_.sizes(stored.id));
    if (sizes.empty() || sizes.rbegin()->first + 2 <= stored.key.max_nodes) return;
    lock.unlock();
    const std::string verdict = report_sequence(stored, sizes).status;
    lock.lock();
    if (verdict == status::kOk || verdict == status::kUnresolved)
      unsaved_.emplace_back([this, id = stored.id, verdict] { store_.set_status(id, verdict); });
  }

  /// No levels if it failed, and nothing if it found no memory, which others may be holding.
  static std::optional<Eigenvalues> attempt(const Chain& chain, int nodes, const Options& options,
                                            Backend& backend, const SolveRequest& request) try {
    Eigenvalues found =
        solve(chain, nodes, options_at(chain.boundary(), nodes, options), backend, request);
    return found.converged() ? found : Eigenvalues{};
  } catch (const Breakdown&) {
    return Eigenvalues{};
  } catch (const OutOfMemory&) {
    return std::nullopt;
  } catch (const std::bad_alloc&) {
    return std::nullopt;
  }

  void record(const Task& task, std::int64_t id, const SolvedSize& size, const Provenance& origin) {
    if (!size.converged()) failures_.emplace(id, size.nodes);
    unsaved_.emplace_back([this, id, size, origin, boundary = task.boundary, sizes = task.sizes] {
      store_.add_size(id, *boundary, size, origin);
      settle(id, sizes, store_.attempts(id));
    });
    ++solved_;
    seconds_done_ += task.demand(size.nodes, one_core_).seconds;
    if (scan_.options.progress)
      scan_.options.progress(std::min(1.0, seconds_done_ / seconds_to_do_));
  }

  const Scan& scan_;
  Store& store_;
  const Backend& one_core_;
  std::atomic<bool> failed_ = false;
  std::mutex mutex_;  // guards the store, the stream of tasks and all below
  std::condition_variable idle_;
  std::ptrdiff_t busy_ = 0;  // workers
  bool is_first_round_ = true;
  std::exception_ptr failure_;
  std::vector<std::function<void()>> unsaved_;
  Seconds wait_ = kShortestWait;
  std::set<std::pair<std::int64_t, int>> failures_;  // of this run: the sequence and the size
  std::set<const Backend*> faulty_;                  // GPUs that have failed their check
  std::vector<Message> warnings_;                    // for the calling thread to give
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

ScanResult run_scan(const Scan& scan, Store& store,
                    const std::vector<std::unique_ptr<Backend>>& gpus) {
  const int threads = cpu::threads_or_default(scan.options.threads);
  const auto one_core = cpu::make_backend(1);  // has no state, so workers can share it
  const auto all_cores = cpu::make_backend(threads);
  const bool use_cpu = scan.options.hardware != Hardware::kCuda;
  const auto anything = [](const Demand&) { return true; };
  // At first each worker keeps to its part of the memory, which the node's other ranks share.
  const auto part_of = [&](const Backend& backend, int workers) {
    return memory_allowed(scan.options, backend) / workers / scan.ranks_on_node;
  };
  const Index fewest = use_cpu ? kFewestGpuStates : 0;
  std::vector<Worker> side_by_side;
  std::vector<Worker> on_gpus;
  for (const auto& gpu : gpus) {
    side_by_side.push_back({gpu.get(), 1,
                            [part = part_of(*gpu, 1)](const Demand& demand) {
                              return demand.bytes(demand.room.best) <= part;
                            },
                            fewest});
    on_gpus.push_back({gpu.get(), 1, anything, fewest});
  }
  const auto is_small = [part = part_of(*all_cores, threads)](const Demand& demand) {
    return demand.seconds <= kSmallSeconds && demand.bytes(demand.room.best) <= part;
  };
  if (use_cpu) side_by_side.insert(side_by_side.end(), threads, {one_core.get(), 1, is_small});

  Runner runner(scan, store, *one_core);
  runner.enrol();
  try {
    runner.round(side_by_side);
    // What found no memory gets another chance when all else is done.
    for (int chance = 0; chance < 2; ++chance) {
      runner.round(on_gpus);
      if (use_cpu) runner.round({{all_cores.get(), threads, anything}});
      if (ScanResult outcome = runner.outcome(false); outcome.put_off == 0) return outcome;
    }
  } catch (const Cancelled&) {
    return runner.outcome(true);
  }
  return runner.outcome(false);
}

}  // namespace robin
