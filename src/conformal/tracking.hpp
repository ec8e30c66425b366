// Following levels from size to size. They cross as N grows, so the j-th lowest at each size is
// not one sequence.
#pragma once

#include "conformal/series.hpp"

namespace robin {

/// For each size, in ascending order of N, its levels in ascending order.
using LevelTable = std::vector<std::vector<Sample>>;

/// Whether the engine has said which level is which at every size.
inline bool is_labelled(const LevelTable& table) {
  return !table.empty() && table.back().back().label;
}

/// The way of one excited level.
struct Track {
  /// Above the ground state, along its likeliest path, from the first size where it is seen.
  std::vector<Sample> gaps;
  /// The limit of the gap over all its plausible paths, so that a doubtful path has a wide one.
  Estimate limit;
};

/// A track for each excited level of the largest size. No two share a level at any size.
/// Levels with labels are followed by those, and any others by their values.
std::vector<Track> follow_levels(const LevelTable& table, Corrections corrections);

}  // namespace robin
