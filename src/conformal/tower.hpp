// A conformal tower, measured: the weight of each level and the character that they add up to.
#pragma once

#include "conformal/extrapolate.hpp"
#include "conformal/tracking.hpp"
#include "robin/weights.hpp"

namespace robin {

struct TowerLevel {
  Limit weight;          // Δ + k
  std::optional<int> k;  // only if the weight is resolved, and a whole number above the lowest
  Track track;           // all zeros for the ground state
  std::optional<int> family{};  // among several towers, where k counts within its own
  /// Among several towers, the first and the last place that the errors allow it in ascending
  /// order.
  std::pair<int, int> places{};
};

struct Tower {
  std::vector<TowerLevel> levels;  // none if there are too few sizes
  /// The number of levels at each k, as far as the count is complete.
  std::vector<std::int64_t> character;
  int next_at_least = 0;  // those seen at the following k
  int settled = 0;        // levels, from the lowest, before the first without a k
  int followed = 0;
  std::vector<MeasuredTower> families;  // in place of the character, for several towers
};

/// Follows all the levels of the largest size, and lists the lowest `wanted`.
Tower measure_tower(const LevelTable& table, Corrections corrections, int wanted);

/// The same for several towers at once, whose weights need not differ by whole numbers.
Tower measure_towers(const LevelTable& table, Corrections corrections, int wanted);

}  // namespace robin
