// Repeated eigenvalues of a small matrix that is known only to some accuracy, and how many
// eigenvectors each has (docs/method.md).
#pragma once

#include "robin/results.hpp"
#include "solver/dense.hpp"

namespace robin {

/// `values` are its eigenvalues by ascending real part, and `disturbance` its error. Only energies
/// that begin among the first `levels` are listed.
std::vector<RepeatedLevel> repeated_levels(const Matrix& a,
                                           std::span<const std::complex<double>> values, int levels,
                                           double disturbance);

}  // namespace robin
