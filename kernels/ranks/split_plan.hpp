// A rank's share of a plan, as ordinary plans on its own memory. So the ranks need no kernel of
// their own.
#pragma once

#include "kernels/ranks/parcels.hpp"

namespace robin {

/// A plan with nothing to do has no blocks.
struct SplitPlan {
  /// All the terms that read the rank's own part of x. It writes every element of its part of y.
  BlockedPlan local;
  /// For each round, the terms that read its receive buffer. They skip the rows that get nothing.
  std::vector<BlockedPlan> arrivals;
};

/// `fragments` are the share's needs, and `incoming` its parcels, scheduled within so many rounds.
SplitPlan split_plan(const PlanShare& share, std::span<const Span> fragments,
                     std::span<const Parcel> incoming, Index rounds);

/// Copies these fragments of the share's inputs into a buffer, end to end.
BlockedPlan packing_plan(const PlanShare& share, std::span<const Span> fragments);

}  // namespace robin
