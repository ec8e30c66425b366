// The cheaper solves that come before Arnoldi's, and tell it where to look.
#pragma once

#include "engine/solve.hpp"
#include "model/energies.hpp"

namespace robin {

/// Levels at one size, carried to another by the 1/N law.
Interval rescaled(const ExactEnergies& exact, Interval levels, int from, int to);

/// `Prior::guess` and `Prior::upper_bound`, where the solve has a use for them.
std::optional<Interval> guess_levels(const Solve& target);
double variational_bound(const Solve& target);

}  // namespace robin
