// A ground state from six digits to all of them, by corrections that are found in floats.
#pragma once

#include "solver/float_search.hpp"

namespace robin {

/// Each round takes the residual in doubles, and runs a few Arnoldi steps from it in floats, whose
/// rounding is then relative to that residual. Returns nothing if the rounds stop gaining.
std::optional<Solution> refine(const Problem& problem, Approximation& approximation);

}  // namespace robin
