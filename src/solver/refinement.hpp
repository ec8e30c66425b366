// A ground state to all its digits, by corrections that are found in floats.
#pragma once

#include "solver/float_search.hpp"
#include "solver/solution.hpp"

namespace robin {

/// Each round takes the residual in doubles, and finds a correction from it in floats. Returns
/// nothing if the rounds stop gaining.
std::optional<Solution> refine(const Problem& problem, Approximation& approximation);

}  // namespace robin
