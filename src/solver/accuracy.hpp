// What residual a solve aims at, and what its residuals say of the errors of its levels.
#pragma once

#include "solver/dense.hpp"
#include "solver/problem.hpp"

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
  return problem.bounds ? Order::kAscending : Order::kFallingModulus;
}

/// A Rayleigh quotient and its residual.
struct CheckedLevel {
  long double value;
  double residual;
};

/// The wanted levels with their errors. `checked` are the first levels of `system`, and may be a
/// few more. `outer_condition` is how oblique the rest of the spectrum stands to their span.
Eigenvalues with_errors(const Problem& problem, const EigenSystem& system,
                        std::span<const CheckedLevel> checked, double outer_condition);

/// Widens the errors to the lowest level's distance from the `ceiling`, if there is one. Far above
/// it, the ground state was missed. Below it, the conditioning is worse than the search could see.
void compare_with_ceiling(const Problem& problem, double ceiling, Eigenvalues& result);

/// Also gives each level of a Jordan cell the cell's mean.
void set_repeated(std::vector<RepeatedLevel> repeated, Eigenvalues& result);

/// A search for one level that finds it ill-conditioned may have seen only part of a cell.
void doubt_lone_level(const Problem& problem, Eigenvalues& result);

}  // namespace robin
