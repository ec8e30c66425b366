// The cheaper solves that come before Arnoldi's, and tell it where to look.
#pragma once

#include "engine/solve.hpp"

namespace robin {

/// `Prior::guess` and `Prior::upper_bound`, where the solve has a use for them.
std::optional<Interval> guess_levels(const Solve& target);
double variational_bound(const Solve& target);

}  // namespace robin
