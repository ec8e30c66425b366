// The decision that ends a double Gram–Schmidt, on either back end.
#pragma once

#include <cmath>

#include "kernels/word.hpp"

namespace robin {

struct Remainder {
  double norm;
  double scale;  // 1/norm, or 0
  int vectors;   // how many the second removal must read: all, or none if it would change nothing
};

/// From the second set of products: v_i·w for `count` orthonormal vectors, then w·w.
template <class Scalar>
ROBIN_HD Remainder remainder_after(const double* products, int count) {
  constexpr double kNegligible = sizeof(Scalar) == sizeof(double) ? 1e-26 : 3e-12;
  double along = 0;
  for (int i = 0; i < count; ++i) along += products[i] * products[i];
  const double square = products[count] - along;
  const double norm = square > 0 ? std::sqrt(square) : 0;
  return {norm, norm > 0 ? 1 / norm : 0, along > kNegligible * square ? count : 0};
}

}  // namespace robin
