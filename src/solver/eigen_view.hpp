// Between our matrices and Eigen's. Only source files include this, since Eigen is slow to compile.
#pragma once

#include <Eigen/Core>
#include <algorithm>

#include "solver/matrix.hpp"

namespace robin {

using Dense = Eigen::MatrixXd;

inline Eigen::Map<const Dense> view(const Matrix& a) { return {a.data.data(), a.rows, a.columns}; }

inline Matrix plain(const Dense& a) {
  Matrix result(static_cast<int>(a.rows()), static_cast<int>(a.cols()));
  std::copy_n(a.data(), a.size(), result.data.begin());
  return result;
}

}  // namespace robin
