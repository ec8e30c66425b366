// Holds a back end to the word-by-word rules, to the CPU and to closed forms, in seconds.
#pragma once

#include "kernels/backend.hpp"
#include "kernels/link_terms.hpp"
#include "kernels/spin_terms.hpp"
#include "solver/problem.hpp"

namespace robin {

struct Check {
  std::string name;
  double difference;  // NaN if the check threw
  double allowed;
  std::string failure{};

  bool passed() const { return difference <= allowed; }
};

std::vector<Check> selftest(Backend& backend);

/// What rounding may add to `step_discrepancy` on a back end in floats.
inline constexpr double kFloatStepError = 2e-5;

/// The largest difference between a fused step on random vectors and the rules for single words.
double step_discrepancy(Backend& backend, const LinkTerms& terms, int cut);
double step_discrepancy(Backend& backend, const SpinTerms& terms, int cut);

/// The largest |a_i − b_i|; NaN if any is, or if the lengths differ.
double largest_difference(std::span<const double> a, std::span<const double> b);

/// NaN for a level that has not converged.
std::vector<double> converged_values(const Eigenvalues& found);

std::vector<double> host_copy(Backend& backend, Vector v);

}  // namespace robin
