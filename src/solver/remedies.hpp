// What a search does when it does not converge as it should (docs/method.md, "Hard sectors"). Each
// policy decides from a few numbers, and touches no vector.
#pragma once

#include "solver/steering.hpp"

namespace robin {

/// Notices when the residual of a Krylov sequence has stopped falling.
struct StallWatch {
  double residual = 0;  // as of the last time that it fell tenfold; 0 before the first look
  int iteration = 0;    // that time

  void observe(double new_residual, int new_iteration);
  /// `capacity` is the size of the Krylov basis.
  bool has_stalled(int iterations, int capacity) const;
};

/// What a search has spent, and where that has led.
struct Effort {
  int levels;
  int capacity;
  int iterations;  // since the Krylov sequence began
  Index steps;     // of the whole solve
  int retunings;
  bool has_stalled;
};

/// Whether the search should end unconverged.
bool has_run_out(const Effort& effort);

/// Whether a search in floats should be given up, since the one in doubles has more remedies.
bool is_too_slow_for_floats(const Effort& effort);

/// Far from normal, a small basis has spurious Ritz values, and a restart that trusts them can
/// throw the ground state away. The power method favours the ground state whatever the Ritz values
/// are.
bool needs_power_method(const Effort& effort);

/// Whether the filter may still be changed.
bool may_retune(const Effort& effort);
/// Whether so little has been done that starting again with a lower cut pays.
bool is_early(const Effort& effort);

/// Another attempt, after a search whose result did not pass the check against the operator.
struct Retry {
  enum Reason {
    kMissedGroundState,  // start afresh by the power method, with the false level damped
    kLargeResidual,      // go on from the result, with a filter that magnifies rounding less
  };

  Reason reason;
  Filter filter;
};

/// What such a search found.
struct Attempt {
  int earlier_attempts;
  Filter filter;
  Eigenvalue lowest;
  double shortfall;    // the largest residual, in units of its target
  double upper_bound;  // variational, on the lowest level
};

/// Empty if the result stands, or if no retry is left.
std::optional<Retry> retry_for(const Attempt& attempt, const Problem& problem,
                               const Steering& steering);

}  // namespace robin
