#include "scan/shard.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "io/parse.hpp"
#include "robin/errors.hpp"

namespace robin {
namespace {

constexpr int kMaxShards = 100'000;

/// A Slurm array, an MPI launch, or one inside the other.
Shard shard_from(const Environment& environment) {
  const auto number = [&](const char* name) {
    const char* value = environment(name);
    return value != nullptr ? std::optional(parse_integer(value)) : std::nullopt;
  };
  std::optional<Shard> shard;
  for (const auto& [rank, size] : {std::pair{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
                                   {"PMI_RANK", "PMI_SIZE"},
                                   {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"}}) {
    if (!shard && number(rank) && number(size)) shard = {*number(rank), *number(size)};
  }
  const auto task = number("SLURM_ARRAY_TASK_ID");
  const auto tasks = number("SLURM_ARRAY_TASK_COUNT");
  if (task && tasks) {
    const int first = number("SLURM_ARRAY_TASK_MIN").value_or(0);
    const int step = std::max(1, number("SLURM_ARRAY_TASK_STEP").value_or(1));
    const int last = number("SLURM_ARRAY_TASK_MAX").value_or(first);
    const Shard inner = shard.value_or(Shard{});
    if ((last - first) / step >= *tasks || *tasks > kMaxShards / std::max(1, inner.count)) {
      throw InvalidInput(
          "the Slurm array is not one evenly spaced range; give each task --shard i/n");
    }
    return {(*task - first) / step * inner.count + inner.index, *tasks * inner.count};
  }
  if (!shard && number("SLURM_PROCID") && number("SLURM_NTASKS")) {
    shard = {*number("SLURM_PROCID"), *number("SLURM_NTASKS")};
  }
  if (!shard)
    throw InvalidInput("no Slurm array, srun or mpirun is in the environment; give --shard i/n");
  return *shard;
}

}  // namespace

Shard parse_shard(std::string_view text, const Environment& environment) {
  Shard shard{-1, 0};
  if (plain_text(text) == "auto") {
    shard = shard_from(environment);
  } else if (const std::size_t slash = text.find('/'); slash != std::string_view::npos) {
    shard = {parse_integer(text.substr(0, slash)), parse_integer(text.substr(slash + 1))};
  }
  if (shard.count < 1 || shard.count > kMaxShards || shard.index < 0 || shard.index > shard.count) {
    throw InvalidInput(
        fmt::format("'{}' is no shard; write auto, or i/n with i from 0 to n - 1 and n up to {}",
                    text, kMaxShards));
  }
  return {shard.index % shard.count, shard.count};
}

std::filesystem::path shard_path(const std::filesystem::path& store, Shard shard) {
  if (shard.count == 1) return store;
  return store.parent_path() / fmt::format("{}.shard-{}-of-{}{}", store.stem().string(),
                                           shard.index, shard.count, store.extension().string());
}

std::vector<std::filesystem::path> stores_named(const std::filesystem::path& store) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  std::vector<fs::path> shards;
  if (!store.empty() && !fs::exists(store, ignored)) {
    for (const auto& entry : fs::directory_iterator(fs::absolute(store).parent_path(), ignored)) {
      const std::string name = entry.path().filename().string();
      if (name.starts_with(store.stem().string() + ".shard-") &&
          name.ends_with(store.extension().string()) && !name.ends_with("-journal")) {
        shards.push_back(entry.path());
      }
    }
  }
  std::ranges::sort(shards);
  return shards.empty() ? std::vector{store} : shards;
}

bool Dealer::is_mine(double cost) {
  const auto lightest = std::ranges::min_element(loads_);
  *lightest += cost;
  return lightest - loads_.begin() == shard_.index;
}

}  // namespace robin
