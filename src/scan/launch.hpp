// What Slurm or mpirun has made of this process: its share of the grid, and of its node.
#pragma once

#include <functional>
#include <string>

#include "scan/shard.hpp"

namespace robin {

/// The value of an environment variable, or null.
using Environment = std::function<const char*(const char*)>;

struct LaunchedShard {
  Shard shard;
  std::string caveat{};  // to be told to the user, if the share took some guessing
};

/// `--shard auto`. A task that is submitted again finds the size of its first array in the names
/// of the `existing` shards. Throws InvalidInput where the share is in doubt.
LaunchedShard launched_shard(const Environment& environment, const std::vector<Shard>& existing);

/// This process among the ranks on its node.
struct NodeShare {
  int rank = 0;
  int ranks = 1;

  /// Its own of the visible GPUs, or the one that it shares if they are too few.
  std::vector<int> devices(int visible) const;
  /// Of the `usable` cores, which may be its own already, on a node that has `all`.
  int threads(int usable, int all) const;
};

NodeShare node_share(const Environment& environment);

}  // namespace robin
