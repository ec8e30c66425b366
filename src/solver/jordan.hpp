// Repeated eigenvalues of a small matrix that is known only to some accuracy, and how many
// eigenvectors each has (docs/errors.md).
#pragma once

#include "solver/dense.hpp"
#include "solver/levels.hpp"

namespace robin {

/// In units of the disturbance of a matrix: a singular value above this is not rounding.
inline constexpr double kBeyondRounding = 3e4;

/// `count`, or as many more of these values as have nearly the real part of the one before them.
/// They ascend.
int with_near_values(std::span<const std::complex<double>> values, int count);

/// Gives each level its `repetition`, and those of a clear Jordan cell the cell's mean as their
/// value. The levels hold the lowest eigenvalues of `a`, by ascending real part. Only the first
/// `count` are looked at, and `disturbance` is the error of `a`.
void find_repetitions(const Matrix& a, double disturbance, int count, std::span<Eigenvalue> levels);

}  // namespace robin
