// The levels of the towers that a boundary predicts. For comparison only.
#pragma once

#include "model/boundary.hpp"
#include "robin/weights.hpp"

namespace robin {

/// The lowest `count` levels of all towers together.
std::vector<double> predicted_levels(const Boundary& boundary, Parity parity, int count);

/// The towers that have levels up to `reach` above the lowest, with their counts so far.
std::vector<PredictedTower> predicted_towers(const Boundary& boundary, Parity parity, double reach);

}  // namespace robin
