#include "scan/launch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <sstream>

#include "kernels/cpu/host_limits.hpp"
#include "parsing/values.hpp"
#include "robin/errors.hpp"

namespace robin {
namespace {

std::optional<int> number_in(const Environment& environment, const char* name) {
  const char* value = environment(name);
  return value != nullptr ? std::optional(parse_integer(value)) : std::nullopt;
}

/// The first pair of variables that is set, as a rank and a count.
std::optional<Shard> first_pair(const Environment& environment,
                                std::initializer_list<std::pair<const char*, const char*>> pairs) {
  for (const auto& [rank_name, count_name] : pairs) {
    const auto rank = number_in(environment, rank_name);
    const auto count = number_in(environment, count_name);
    if (rank && count) return checked_shard({*rank, *count}, rank_name);
  }
  return std::nullopt;
}

/// A batch script has SLURM_PROCID = 0 and SLURM_NTASKS too, but is only one process.
Shard shard_without_step(const Environment& environment) {
  const auto shard = first_pair(environment, {{"SLURM_PROCID", "SLURM_NTASKS"}});
  if (!shard)
    throw InvalidInput("shard", "no Slurm array, srun or mpirun is in the environment",
                       "give " + mention("shard", "i/n"));
  if (shard->index > 0 || shard->count == 1) return *shard;
  throw InvalidInput(
      "shard",
      fmt::format("the job has {} tasks, but this is the batch script's one process", shard->count),
      "put srun before the command, or leave out " + mention("shard") +
          " to do the whole grid here");
}

struct SlurmArray {
  int task, count, first, last, step;

  bool is_evenly_spaced() const { return (last - first) / step + 1 == count; }
  /// As an array is when it is first submitted.
  bool looks_whole() const { return count > 1 && first <= 1 && step == 1 && is_evenly_spaced(); }
};

/// This task among those of the whole array. `earlier` are the sizes of arrays that left shards.
LaunchedShard place_in(const SlurmArray& array, std::set<int> earlier) {
  const bool known = earlier.erase(array.count) > 0;
  // Task n is share 0, so that a task has one share whether its array began at 0 or at 1.
  const Shard own{
      (array.step == 1 ? array.task : (array.task - array.first) / array.step) % array.count,
      array.count};
  if (earlier.empty() && array.is_evenly_spaced() && (array.count > 1 || array.task <= 1)) {
    return {own, array.step == 1
                     ? Message()
                     : "to submit one task of an array with a step again, give it this " +
                           mention("shard")};
  }
  if (array.looks_whole()) {
    return {
        own,
        known ? Message()
              : fmt::format("the grid is divided anew; to go on with the earlier {} shards, give ",
                            *earlier.rbegin()) +
                    mention("shard", fmt::format("$SLURM_ARRAY_TASK_ID/{}", *earlier.rbegin()))};
  }
  if (const int count = earlier.empty() ? 0 : *earlier.begin();
      earlier.size() == 1 && !known && array.last <= count) {
    return {
        {array.task % count, count},
        fmt::format("task {} is taken as submitted again from an array of {}", array.task, count)};
  }
  throw InvalidInput("shard",
                     fmt::format("task {} is not part of a whole array 0-n or 1-n, and the shards "
                                 "on disk do not tell how large that was",
                                 array.task),
                     "give " + mention("shard", fmt::format("{}/n", array.task)) +
                         ", or leave out " + mention("shard") + " to do the whole grid");
}

/// From a list such as "2(x3),1": three nodes with two tasks, and one with one.
int tasks_on_node(const std::string& list, int node) {
  std::istringstream items(list);
  for (std::string item; std::getline(items, item, ',');) {
    const std::size_t times = item.find("(x");
    node -= times == std::string::npos
                ? 1
                : parse_integer(item.substr(times + 2, item.size() - times - 3));
    if (node < 0) return parse_integer(item.substr(0, times));
  }
  return 1;
}

/// Slurm's daemon may run on every core of a node of which the job has only some.
int allocated_cores(const Environment& environment) {
  const int cores = cpu::cores_of_launcher();
  return std::min(cores, number_in(environment, "SLURM_CPUS_ON_NODE").value_or(cores));
}

bool has_thread_count(const Environment& environment, int chosen) {
  return chosen > 0 || environment("OMP_NUM_THREADS") != nullptr;
}

}  // namespace

LaunchedShard launched_shard(const Environment& environment, const std::vector<Shard>& existing) {
  const auto number = [&](const char* name) { return number_in(environment, name); };
  const auto launch = first_pair(environment, {{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
                                               {"PMI_RANK", "PMI_SIZE"},
                                               {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"}});
  const auto task = number("SLURM_ARRAY_TASK_ID");
  const auto tasks = number("SLURM_ARRAY_TASK_COUNT");
  if (!task || !tasks) return {launch ? *launch : shard_without_step(environment)};

  const Shard inner = launch.value_or(Shard{});  // each task of the array may start several ranks
  std::set<int> earlier;
  for (const Shard shard : existing) {
    if (shard.count % inner.count == 0) earlier.insert(shard.count / inner.count);
  }
  const int count = std::max(1, *tasks);
  const int first = number("SLURM_ARRAY_TASK_MIN").value_or(0);
  const int step = std::max(1, number("SLURM_ARRAY_TASK_STEP").value_or(1));
  const int last = number("SLURM_ARRAY_TASK_MAX").value_or(first + (count - 1) * step);
  LaunchedShard found = place_in({*task, count, first, last, step}, std::move(earlier));
  const auto wide = [&](int outer, int plus) {
    return static_cast<int>(
        std::min<std::int64_t>(std::int64_t{outer} * inner.count + plus, 1 << 30));
  };
  found.shard =
      checked_shard({wide(found.shard.index, inner.index), wide(found.shard.count, 0)}, "auto");
  return found;
}

std::optional<NodeShare> node_share(const Environment& environment) {
  if (const auto local =
          first_pair(environment, {{"OMPI_COMM_WORLD_LOCAL_RANK", "OMPI_COMM_WORLD_LOCAL_SIZE"},
                                   {"MPI_LOCALRANKID", "MPI_LOCALNRANKS"}}))
    return NodeShare{local->index, local->count};
  const char* list = environment("SLURM_STEP_TASKS_PER_NODE");
  const int rank = number_in(environment, "SLURM_LOCALID").value_or(0);
  if (list == nullptr) return std::nullopt;
  return NodeShare{
      rank,
      std::max(rank + 1, tasks_on_node(list, number_in(environment, "SLURM_NODEID").value_or(0)))};
}

int threads_of_rank(const Environment& environment, NodeShare node, int chosen) {
  if (has_thread_count(environment, chosen)) return chosen;
  return node.threads(cpu::threads_or_default(0), allocated_cores(environment));
}

std::optional<std::string> binding_caveat(const Environment& environment, NodeShare node,
                                          int chosen) {
  const int all = allocated_cores(environment);
  if (has_thread_count(environment, chosen) || environment("OMPI_COMM_WORLD_SIZE") == nullptr ||
      cpu::threads_or_default(0) > 1 || node.ranks >= all)
    return std::nullopt;
  return fmt::format(
      "mpirun has bound this rank to one of {} cores; to use more, add --bind-to none", all);
}

std::vector<int> NodeShare::devices(int visible) const {
  std::vector<int> own;
  for (int device = rank; device < visible; device += ranks) own.push_back(device);
  if (own.empty() && visible > 0) own = {rank % visible};
  return own;
}

int NodeShare::device(int first, int visible) const {
  return first >= 0 && first < visible ? (first + rank) % visible : first;
}

int NodeShare::threads(int usable, int all) const {
  return std::clamp(std::max(all, usable) / ranks, 1, usable);
}

}  // namespace robin
