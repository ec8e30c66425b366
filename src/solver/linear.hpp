// Dense linear systems.
#pragma once

#include "solver/matrix.hpp"

namespace robin {

/// Solves A x = b for a symmetric A that its diagonal preconditions well, in O(n²) per iteration.
std::vector<double> solve_symmetric(const Matrix& a, const std::vector<double>& b);

}  // namespace robin
