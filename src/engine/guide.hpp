// The ends of the spectrum from the Bethe ansatz, by which a solve on vectors places its roots.
#pragma once

#include "engine/engines.hpp"
#include "solver/problem.hpp"

namespace robin {

/// Empty if no one set of Bethe equations holds the levels, if the sector is too small to repay the
/// few milliseconds, or if the roots were lost.
std::optional<Guide> guide_for(const Chain& chain, int nodes);

/// Just above the highest level, or else the upper end of the `bounds`.
double top_of_spectrum(const Chain& chain, int nodes, Interval bounds);

}  // namespace robin
