// What Slurm or mpirun has made of this process: its share of the grid, and of its node.
#pragma once

#include <optional>
#include <string>

#include "engine/machine.hpp"
#include "scan/shard.hpp"

namespace robin {

struct LaunchedShard {
  Shard shard;
  Message caveat{};  // to be told to the user, if the share took some guessing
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
  /// The GPU of this rank in a solve over all of them, if the first rank has `first`. A `first`
  /// that does not exist is returned as it is, to be refused.
  int device(int first, int visible) const;
  /// Of the `usable` cores, which may be its own already, where the ranks have `all` between them.
  int threads(int usable, int all) const;
};

/// Empty if no launcher tells it.
std::optional<NodeShare> node_share(const Environment& environment);

/// Ranks on one node divide the cores that they have there, unless the user has `chosen` a number
/// or set OMP_NUM_THREADS.
int threads_of_rank(const Environment& environment, NodeShare node, int chosen);
/// A warning, if mpirun has left such a rank one core of several.
std::optional<std::string> binding_caveat(const Environment& environment, NodeShare node,
                                          int chosen);

}  // namespace robin
