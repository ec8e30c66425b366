// Dense linear systems.
#pragma once

#include "solver/matrix.hpp"

namespace robin {

/// Solves A x = b for a symmetric A that its diagonal preconditions well, in O(n²) per iteration.
std::vector<double> solve_symmetric(const Matrix& a, const std::vector<double>& b);

/// Solves A x = b by elimination. A is square, and stored column by column.
std::vector<Complex> solve_complex(std::span<const Complex> a, std::span<const Complex> b);

}  // namespace robin
