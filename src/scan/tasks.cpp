#include "scan/tasks.hpp"

#include <algorithm>

#include "engine/bethe.hpp"
#include "kernels/cpu/cpu_backend.hpp"
#include "model/terms.hpp"

namespace robin {

TaskStream::TaskStream(const Scan& scan)
    : scan_(scan), cpu_(cpu::make_backend(1)), dealer_(scan.shard) {
  check_largest_size(scan.max_nodes);
}

std::optional<Task> TaskStream::next() {
  while (point_.parities.empty()) {
    if (next_point_ == scan_.grid.size()) return std::nullopt;
    point_ = scan_.grid[next_point_++];
  }
  const Options& options = scan_.options;
  const Seam seam(point_.sector.seam_width, point_.sector.defects);
  const Parity parity = point_.parities.front();
  point_.parities.erase(point_.parities.begin());

  Task task{
      {point_.sector, options.engine, options.levels, options.tolerance, parity, scan_.max_nodes},
      sequence_sizes(seam, parity, options.engine, scan_.max_nodes),
      "",
      0,
      true};
  if (scan_.max_nodes == 0) task.key.max_nodes = task.sizes.back();
  try {
    const Chain checked(point_.sector);
  } catch (const SingularCoupling& singular) {
    task.singularity = singular.what();
    task.sizes.clear();
  }
  for (const int nodes : task.sizes) {
    if (options.engine != Engine::kBethe) require_words(seam, nodes);
    task.seconds += demand_of(seam, nodes, options_at(seam, nodes, options), *cpu_).seconds;
  }
  task.mine = dealer_.is_mine(task.seconds);
  return task;
}

ScanForecast forecast_scan(const Scan& scan, const Backend& backend) {
  if (scan.options.engine == Engine::kBethe) check_bethe_levels(scan.options.levels);
  const double allowed = memory_allowed(scan.options, backend);
  ScanForecast total;
  for (TaskStream tasks(scan); const auto task = tasks.next();) {
    if (!task->mine) continue;
    ++total.sequences;
    total.solves += std::ssize(task->sizes);
    total.seconds += task->seconds;
    if (task->sizes.empty()) continue;
    const Seam seam(task->key.sector.seam_width, task->key.sector.defects);
    const auto demand_at = [&](int nodes) {
      return demand_of(seam, nodes, options_at(seam, nodes, scan.options), backend);
    };
    total.bytes =
        std::max(total.bytes, fit_in_memory(demand_at, seam, task->sizes.back(), allowed).bytes);
    for (const int nodes : task->sizes) {
      const Demand demand = demand_at(nodes);
      if (demand.seconds > kSmallSeconds) break;
      total.small_bytes = std::max(total.small_bytes, demand.bytes(demand.room.best));
    }
  }
  return total;
}

}  // namespace robin
