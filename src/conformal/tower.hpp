// A conformal tower, measured: the weight of each level and the character that they add up to.
#pragma once

#include "conformal/extrapolate.hpp"
#include "conformal/tracking.hpp"

namespace robin {

struct TowerLevel {
  Limit weight;          // Δ + k
  std::optional<int> k;  // only if the weight is resolved, and a whole number above the lowest
  Track track;           // all zeros for the ground state
};

struct Tower {
  std::vector<TowerLevel> levels;  // none if there are too few sizes
  /// The number of levels at each k, as far as the count is complete.
  std::vector<std::int64_t> character;
  int next_at_least = 0;  // those seen at the following k
  int settled = 0;        // levels, from the lowest, before the first without a k
  int followed = 0;
};

/// Follows all the levels of the largest size, and lists the lowest `wanted`.
Tower measure_tower(const LevelTable& table, Corrections corrections, int wanted);

}  // namespace robin
