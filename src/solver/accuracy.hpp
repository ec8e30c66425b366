// What residual a solve aims at, and what its residuals say of the errors of its levels.
#pragma once

#include "solver/dense.hpp"
#include "solver/problem.hpp"
#include "solver/solution.hpp"

namespace robin {

/// A result whose residual is more than this many times its target calls for another attempt.
inline constexpr double kRetryShortfall = 8;

/// The largest modulus of a level: from the bounds, or else the largest `seen` so far.
double spectral_radius(const Problem& problem, double seen = 0);

/// About the rounding of one product with a unit vector.
double product_rounding(const Problem& problem, double radius);

/// The residual ‖Ax − θx‖ to aim at.
double target_residual(const Problem& problem, double radius);

inline Order wanted_order(const Problem& problem) {
  return problem.prior.bounds ? Order::kAscending : Order::kFallingModulus;
}

/// A Ritz pair that has been checked against the operator.
struct CheckedLevel {
  std::complex<double> ritz_value;
  long double rayleigh_quotient;
  double residual;
  double condition;        // within the converged vectors
  double outer_share = 1;  // a factor on that, where each level has one of its own
};

/// In the same order, and as yet without errors.
std::vector<Eigenvalue> levels_of(const Problem& problem, std::span<const CheckedLevel> checked);

/// To the `levels_of` these, once they have their repetitions. `outer_condition` is as in
/// `ConditionWatch`.
std::vector<Eigenvalue> with_errors(const Problem& problem, std::span<const CheckedLevel> checked,
                                    double outer_condition, std::vector<Eigenvalue> levels);

/// Sorts the levels of a subspace, which no other place does, and reports the wanted ones. Equal
/// real parts are in ascending order of the imaginary part, and the levels of one energy are
/// neighbours.
Solution solution_from(const Problem& problem, InvariantSubspace subspace);

/// Widens the errors to the lowest level's distance from a variational `upper_bound`, if there is
/// one. Far above it, the ground state was missed. Below it, the conditioning is worse than the
/// search could see.
void compare_with_upper_bound(const Problem& problem, double upper_bound, Eigenvalues& result);

/// A search for one level that finds it ill-conditioned may have seen only part of a cell.
void doubt_lone_level(const Problem& problem, Solution& solution);

}  // namespace robin
