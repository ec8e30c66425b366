// How oblique the rest of the spectrum stands to the converged vectors. Those vectors alone do not
// show it, but the search that found them does.
#pragma once

#include "solver/krylov.hpp"

namespace robin {

/// An eigenvalue moves by at most its condition number times its residual. So a `change` of a Ritz
/// value shows a condition number, which this doubles for safety.
inline double condition_shown_by(double change, double residual) {
  return 2 * std::abs(change) / residual;
}

/// The condition of value i in the whole Schur form, over that among the first `count` values: how
/// much longer its left eigenvector is than those entries. The ratio holds in a Jordan cell too,
/// where each condition by itself is only rounding.
double whole_over_inner(const SchurForm& schur, int i, int count);

struct ConditionWatch {
  double outer_condition = 1;  // the factor on the condition numbers within the converged vectors
  double last_value = 0;       // the leading Ritz value and its residual, one look ago
  double last_residual = 0;

  /// Compares the conditions of the first `group` Ritz values in the whole basis and in their span.
  /// Only the first `reported` matter.
  void measure(const RitzValues& ritz, int group, int reported);
  /// The small basis of a ground state hides the conditioning, but its history shows it.
  void follow(double value, double residual);
};

}  // namespace robin
