// The rows that ranks need from one another, and the rounds in which they travel. Each row goes
// once in a step to each rank that reads it.
#pragma once

#include <span>

#include "kernels/ranks/plan_share.hpp"

namespace robin {

/// One message: some fragments of rows, end to end.
struct Parcel {
  int from = 0;
  int to = 0;
  Index size = 0;
  Span fragments;  // in the receiver's list
  // Set by `schedule`:
  Index round = 0;
  Index offset = 0;  // in the receiver's buffer
};

struct Needs {
  std::vector<Span> fragments;  // ascending
  std::vector<Parcel> parcels;
};

Needs needs_of(const PlanShare& share);

/// The fragments, with those that touch joined.
std::vector<Span> runs_of(std::span<const Span> fragments);

/// Gives each rank's parcels a round, so that no buffer overflows at either end. Those that share a
/// buffer are returned in their order there.
std::vector<Parcel> schedule(const std::vector<std::vector<Parcel>>& by_receiver, Index buffer);

/// The elements that each rank receives and sends.
struct Traffic {
  std::vector<Index> received;
  std::vector<Index> sent;

  explicit Traffic(int ranks) : received(ranks), sent(ranks) {}
  /// Counts so many steps of the plan.
  void add(const BlockedPlan& plan, Division division, int steps);
};

}  // namespace robin
