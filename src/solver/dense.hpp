// The small dense problems inside the solvers.
#pragma once

#include <complex>

#include "robin/errors.hpp"
#include "solver/matrix.hpp"

namespace robin {

/// The arithmetic of one solve has failed; other solves may well succeed.
class Breakdown : public Error {
 public:
  using Error::Error;
};

/// Which eigenvalues come first.
enum class Order { kAscending, kDescending, kFallingModulus };

/// Larger for the eigenvalue that comes first.
double priority(Order order, std::complex<double> value);

/// A = Q T Qᵀ, with Q orthogonal and T upper triangular but for a 2×2 block per complex pair.
struct SchurForm {
  Matrix q;
  Matrix t;
  std::vector<std::complex<double>> values;

  /// Whether the first `count` vectors end inside a 2×2 block.
  bool splits_pair(int count) const {
    return count > 0 && count < t.rows && t(count, count - 1) != 0;
  }
};

SchurForm ordered_schur(const Matrix& a, Order order, bool symmetric);

struct EigenSystem {
  std::vector<std::complex<double>> values;
  Matrix vectors;  // real and of unit length; for a complex pair, the nearest real vector
  /// 1/|cos| of the angle between each left and right eigenvector.
  std::vector<double> conditions;
};

EigenSystem eigen_system(const Matrix& a, Order order, bool symmetric);

/// Of A − shift, ascending.
std::vector<double> singular_values(const Matrix& a, std::complex<double> shift);

}  // namespace robin
