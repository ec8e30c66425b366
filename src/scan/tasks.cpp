#include "scan/tasks.hpp"

#include <algorithm>

#include "kernels/cpu/cpu_backend.hpp"

namespace robin {

TaskStream::TaskStream(const Scan& scan)
    : scan_(scan), cpu_(cpu::make_backend(1)), dealer_(scan.shard) {
  check_largest_size(scan.max_nodes);
}

Demand Task::demand(int nodes, const Capacity& capacity) const {
  const Options options{.levels = key.levels, .engine = key.engine, .precision = precision};
  return demand_of(*boundary, nodes, options_at(*boundary, nodes, options), capacity);
}

std::optional<Task> TaskStream::next() {
  while (!point_.parities.empty() || next_point_ < scan_.grid.size()) {
    Message which;
    try {
      if (point_.parities.empty()) {
        point_ = scan_.grid[next_point_++];
        continue;
      }
      const Parity parity = point_.parities.front();
      point_.parities.erase(point_.parities.begin());
      which = " " + mention("parity", name_of(parity));
      return task_at(parity);
    } catch (const InvalidInput& refusal) {
      leave_out(which, refusal);
    }
  }
  return std::nullopt;
}

void TaskStream::leave_out(const Message& more, const InvalidInput& reason) {
  constexpr int kNamed = 5;
  if (++left_out_.count <= kNamed)
    left_out_.first.emplace_back(
        reason.parameter(), scan_.grid.arguments(next_point_ - 1) + more + ": " + reason.cause(),
        reason.remedy());
}

Task TaskStream::task_at(Parity parity) {
  const Options& options = scan_.options;
  const auto boundary = boundary_of(point_.sector);
  const EngineRules& rules = rules_of(options.engine, *boundary);
  Task task{
      {point_.sector, options.engine, options.levels, options.tolerance, parity, scan_.max_nodes},
      boundary,
      rules.sequence(*boundary, parity, scan_.max_nodes, options.levels),
      "",
      0,
      true,
      options.precision};
  if (scan_.max_nodes == 0) task.key.max_nodes = task.sizes.back();
  try {
    const Chain chain(point_.sector);
    check_kac_label(point_, chain, parity);
    chain.require_real_weights(parity);
  } catch (const SingularCoupling& singular) {
    task.singularity = singular.what();
    task.sizes.clear();
  }
  for (const int nodes : task.sizes) {
    rules.check_size(*boundary, nodes);
    rules.check_levels(*boundary, nodes, options.levels);
    task.seconds += task.demand(nodes, *cpu_).seconds;
  }
  task.mine = dealer_.is_mine(task.seconds);
  return task;
}

ScanForecast forecast_scan(const Scan& scan, const Capacity& capacity) {
  const double allowed = memory_allowed(scan.options, capacity);
  ScanForecast total;
  TaskStream tasks(scan);
  bool any = false;
  while (const auto task = tasks.next()) {
    any = true;
    if (!task->mine) continue;
    ++total.sequences;
    total.solves += std::ssize(task->sizes);
    total.seconds += task->seconds;
    if (task->sizes.empty()) continue;
    const auto demand_at = [&](int nodes) { return task->demand(nodes, capacity); };
    try {
      total.bytes = std::max(
          total.bytes,
          fit_in_memory(demand_at, *task->boundary, task->sizes.back(), allowed,
                        offers_for(Trouble::kTooLittleMemory, *task->boundary, scan.options.engine))
              .bytes);
    } catch (const OutOfMemory& refusal) {
      if (!total.shortage) total.shortage = refusal;
    }
    for (const int nodes : task->sizes) {
      const Demand demand = demand_at(nodes);
      if (demand.seconds > kSmallSeconds) break;
      total.small_bytes = std::max(total.small_bytes, demand.bytes(demand.room.best));
    }
  }
  total.left_out = tasks.left_out();
  if (!any && total.left_out.count > 0) throw InvalidInput(total.left_out.first[0]);
  return total;
}

}  // namespace robin
