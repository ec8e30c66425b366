// Several levels of a symmetric operator from vectors that were found in floats.
#pragma once

#include "solver/float_search.hpp"
#include "solver/solution.hpp"

namespace robin {

/// The errors of the levels go as the squares of the residuals, so it is enough to smooth the
/// rounding out of each vector. Returns nothing if their bound stays above the tolerance.
std::optional<Solution> polish(const Problem& problem, Approximation& approximation);

}  // namespace robin
