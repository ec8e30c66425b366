// The decisions of Gram–Schmidt, on either back end. Each takes the products of one pass: v_i·w for
// `count` orthonormal vectors, and then w·w.
#pragma once

#include <cmath>
#include <vector>

#include "kernels/backend.hpp"

namespace robin {

/// What is left of w once those products are removed.
struct Remainder {
  double norm;
  double scale;          // 1/norm, or 0
  double share_removed;  // of the square of w
};

ROBIN_HD inline Remainder remainder_after(const double* products, int count) {
  double along = 0;
  for (int i = 0; i < count; ++i) along += products[i] * products[i];
  const double square = products[count] - along;
  const double norm = square > 0 ? std::sqrt(square) : 0;
  return {norm, norm > 0 ? 1 / norm : 0, along > 0 ? along / products[count] : 0};
}

/// The coefficient of v_i in w. The inverse of the basis's Gram matrix is 1 less its overlaps.
ROBIN_HD inline double coefficient_of(int i, const double* products, int count,
                                      const double* overlaps, Index stride) {
  double correction = 0;
  for (int k = 0; overlaps != nullptr && k < count; ++k) {
    if (k != i) correction += overlaps[k > i ? k * stride + i : i * stride + k] * products[k];
  }
  return products[i] - correction;
}

/// The test of Daniel, Gragg, Kaufman and Stewart: a pass that removes under half of the square
/// does not magnify the rounding that it leaves.
ROBIN_HD inline bool needs_second_pass(Remainder first) { return first.share_removed > 0.5; }

/// How many vectors the second removal must read: all, or none if it would change nothing.
template <class Scalar>
ROBIN_HD int vectors_to_remove(Remainder second, int count) {
  constexpr double kNegligible = sizeof(Scalar) == sizeof(double) ? 1e-26 : 3e-12;
  return second.share_removed > kNegligible ? count : 0;
}

/// The numbers of one orthonormalisation, on the host.
struct Passes {
  const double* with_near;
  const double* first;   // the coefficients of the first removal, and then w·w
  const double* second;  // the products after it; not read unless that pass was needed
};

/// Returns what `Backend::orthonormalize` does, and notes the overlaps that are left.
template <class Scalar>
std::vector<double> coefficients_removed(Passes passes, int count, KrylovHints hints) {
  std::vector<double> removed(passes.first, passes.first + count);
  std::vector<double> left(count);
  for (int i = 0; i < hints.near; ++i) removed[count - hints.near + i] += passes.with_near[i];
  Remainder rest = remainder_after(passes.first, count);
  if (needs_second_pass(rest)) {
    rest = remainder_after(passes.second, count);
    std::vector<double>& taker = vectors_to_remove<Scalar>(rest, count) > 0 ? removed : left;
    for (int i = 0; i < count; ++i) taker[i] += passes.second[i];
  }
  for (int i = 0; hints.overlaps != nullptr && i < count; ++i)
    hints.overlaps[count * hints.stride + i] = left[i] * rest.scale;
  removed.push_back(rest.norm);
  return removed;
}

}  // namespace robin
