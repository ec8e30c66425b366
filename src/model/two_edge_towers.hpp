// The conformal weights that theory predicts for two Robin edges. For comparison only.
#pragma once

#include "model/chain.hpp"
#include "robin/weights.hpp"

namespace robin {

/// Whether |cos ϑ| ≤ 1 for sizes of this parity. One edge always has.
bool has_real_weights(const Chain& chain, Parity parity);
/// Throws InvalidInput, naming the range of β₁₂ that has them.
void require_real_weights(const Chain& chain, Parity parity);

/// The highest weight of each Verma tower, ascending, up to `reach` above the lowest. They are
/// real.
std::vector<double> tower_weights(const Chain& chain, Parity parity, double reach);

/// The lowest `count` levels of all towers together.
std::vector<double> predicted_levels(const Chain& chain, Parity parity, int count);

/// The towers that have levels up to `reach` above the lowest, with their counts so far.
std::vector<PredictedTower> predicted_towers(const Chain& chain, Parity parity, double reach);

}  // namespace robin
