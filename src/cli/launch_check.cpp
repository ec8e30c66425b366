#include "cli/launch_check.hpp"

#include <fmt/format.h>

#include <cstdlib>

namespace robin::cli {

// Slurm's comes last: an mpirun within a job starts its daemons as a step with a task on each node.
LaunchedTasks launched_tasks() {
  for (const char* variable : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const char* value = std::getenv(variable)) return {std::atoi(value), variable};
  }
  return {};
}

void warn_of_repeated_work(Context& context) {
  const LaunchedTasks tasks = launched_tasks();
  if (tasks.count <= 1 || context.settings.has("shard")) return;
  context.warn(fmt::format(
      "this is one of {} tasks ({}), but it has no MPI and does the whole job alone. If the others "
      "have the same arguments, start robin-gpu-mpi to divide a solve, or give a scan --shard auto",
      tasks.count, tasks.variable));
}

void require_whole_world(const LaunchedTasks& tasks, int ranks, const std::string& library) {
  if (tasks.count <= ranks) return;
  throw InvalidInput(
      fmt::format("{} tasks were launched ({}), but MPI has joined only {}, so each would do the "
                  "whole job. The launcher does not fit this program's MPI, {}",
                  tasks.count, tasks.variable, ranks, library),
      "use the mpirun of that MPI, or choose `srun --mpi=pmix` or `--mpi=pmi2` from "
      "`srun --mpi=list`");
}

}  // namespace robin::cli
