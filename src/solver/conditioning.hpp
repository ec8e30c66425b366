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

struct ConditionWatch {
  double outer_condition = 1;  // the factor on the condition numbers within the converged vectors
  double last_value = 0;       // the leading Ritz value and its residual, one look ago
  double last_residual = 0;

  /// Compares the conditions of the first `group` Ritz values in the whole basis and in their span.
  void measure(const RitzValues& ritz, int group);
  /// The small basis of a ground state hides the conditioning, but its history shows it.
  void follow(double value, double residual);
};

}  // namespace robin
