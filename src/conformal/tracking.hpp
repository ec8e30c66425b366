// Following a level from size to size. Levels cross as N grows, so the j-th lowest at each size
// is not one sequence.
#pragma once

#include "conformal/accelerators.hpp"

namespace robin {

/// For each size, in ascending order of N, its levels in ascending order.
using LevelTable = std::vector<std::vector<Sample>>;

/// The smoothest sequence that ends in this level of the largest size. At sizes too small to have
/// the level it strays, which only costs the extrapolation its highest orders.
std::vector<Sample> follow_level(const LevelTable& table, int level);

}  // namespace robin
