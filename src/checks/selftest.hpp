// The checks of the self-test, and the comparisons that they are made of.
#pragma once

#include "kernels/backend.hpp"
#include "kernels/link_terms.hpp"
#include "kernels/spin_terms.hpp"
#include "robin/selftest.hpp"
#include "solver/problem.hpp"

namespace robin {

std::vector<Check> selftest(Backend& backend);

/// What rounding may add to `step_discrepancy` on a back end in floats.
inline constexpr double kFloatStepError = 2e-5;

/// The largest difference between a fused step on random vectors and the rules for single words.
double step_discrepancy(Backend& backend, const LinkTerms& terms, int cut,
                        VectorSide side = VectorSide::kLeft);
double step_discrepancy(Backend& backend, const SpinTerms& terms, int cut);

/// The largest |a_i − b_i|; NaN if any is, or if the lengths differ.
double largest_difference(std::span<const double> a, std::span<const double> b);

/// NaN for a level that has not converged.
std::vector<double> converged_values(const Eigenvalues& found);

std::vector<double> host_copy(Backend& backend, Vector v);

}  // namespace robin
