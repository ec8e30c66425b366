// The lowest levels of an operator that is small enough to be stored.
#pragma once

#include "solver/problem.hpp"
#include "solver/solution.hpp"

namespace robin {

/// The problem's room holds the whole matrix and two more vectors.
Solution solve_densely(const Problem& problem);

}  // namespace robin
