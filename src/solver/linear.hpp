// Dense linear systems.
#pragma once

#include "solver/matrix.hpp"

namespace robin {

/// Solves A x = b for a symmetric A that its diagonal preconditions well, in O(n²) per iteration.
std::vector<double> solve_symmetric(const Matrix& a, const std::vector<double>& b);

/// A square matrix after Gaussian elimination, which then solves each system in O(n²).
class ComplexLu {
 public:
  ComplexLu() = default;
  /// A is stored column by column.
  ComplexLu(std::vector<Complex> a, int size);

  /// A x = b.
  std::vector<Complex> solve(std::span<const Complex> b) const;
  /// Aᵀ x = b.
  std::vector<Complex> solve_transposed(std::span<const Complex> b) const;

 private:
  std::vector<Complex> factors_;  // L below the diagonal, and U from it upwards
  std::vector<int> places_;       // where pivoting has put each row
};

}  // namespace robin
