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

Matrix product(const Matrix& a, const Matrix& b);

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

/// Of a matrix that need not be symmetric, with its values in no particular order.
SchurForm real_schur(const Matrix& a);
/// Puts the first `count` values of this order first.
void sort_schur_form(SchurForm& form, Order order, int count);
SchurForm ordered_schur(const Matrix& a, Order order, bool symmetric);

struct EigenPair {
  std::complex<double> value;
  /// Real and of unit length. A complex pair has the two principal axes of its plane.
  std::vector<double> vector;
  double condition = 1;  // 1/|cos| of the angle between the left and the right eigenvector
};

std::vector<EigenPair> eigenpairs(const Matrix& a, Order order, bool symmetric);
std::vector<std::complex<double>> eigenvalues(const Matrix& a, Order order, bool symmetric);

/// Of A − shift, ascending.
std::vector<double> singular_values(const Matrix& a, std::complex<double> shift);

}  // namespace robin
