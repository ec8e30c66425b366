// A Chebyshev polynomial of the operator: within ±1 on the damped interval, and growing
// exponentially below it. It costs fused steps only.
#pragma once

#include "solver/problem.hpp"

namespace robin {

struct ChebyshevFilter {
  Interval damped;
  int degree = 0;  // 0 stands for the operator itself

  /// The degree at which the level at `lowest` is amplified by about e^`gain`.
  static ChebyshevFilter with_gain(Interval damped, double lowest, double gain);

  /// The level whose image is `value`, for a value of at least 1.
  double level_of(double value) const;

  /// y ← p(A) x. Calls `poll` before each step.
  void apply(Operator& op, Vector x, Vector y, Vector scratch,
             const std::function<void()>& poll) const;
};

}  // namespace robin
