#include "solver/remedies.hpp"

#include "solver/accuracy.hpp"

namespace robin {

void StallWatch::observe(double new_residual, int new_iteration) {
  constexpr double kProgress = 10;
  if (residual == 0 || new_residual < residual / kProgress) *this = {new_residual, new_iteration};
}

// A healthy search gains a digit within one restart. This allows two, and a few iterations more for
// a tiny basis.
bool StallWatch::has_stalled(int iterations, int capacity) const {
  return iterations - iteration > 2 * capacity + 4;
}

bool has_run_out(const Effort& effort) {
  // Each limit is about a hundred times the usual number.
  constexpr int kIterationsPerLevel = 400;
  constexpr Index kSteps = 30'000;
  constexpr Index kStepsPerLevel = 5'000;
  return effort.iterations > kIterationsPerLevel * (1 + effort.levels) ||
         effort.steps > kSteps + kStepsPerLevel * effort.levels;
}

bool is_too_slow_for_floats(const Effort& effort) {
  constexpr int kRestarts = 4;  // a usual search in floats needs one or two
  constexpr int kIterationsOfASmallBasis = 60;
  constexpr int kRetunings = 3;  // after which a stall is not the filter's fault
  return effort.iterations > std::max(kIterationsOfASmallBasis, kRestarts * effort.capacity) ||
         (effort.levels == 1 && effort.retunings >= kRetunings && effort.has_stalled);
}

bool needs_power_method(const Effort& effort) { return effort.levels == 1 && effort.has_stalled; }

bool may_retune(const Effort& effort) {
  constexpr int kMostRetunings = 30;  // each starts a new sequence, so this ends any cycle of them
  return effort.retunings < kMostRetunings;
}

bool is_early(const Effort& effort) {
  constexpr int kFew = 3;  // retunings, and restarts
  return effort.retunings < kFew && effort.iterations <= kFew * effort.capacity;
}

std::optional<Retry> retry_for(const Attempt& attempt, const Problem& problem,
                               const Steering& steering) {
  constexpr int kMostRetries = 2;  // one for each reason
  if (attempt.earlier_attempts >= kMostRetries) return std::nullopt;
  const auto lowest = static_cast<double>(attempt.lowest.real());
  if (problem.goal.levels == 1 && lowest - attempt.lowest.error > attempt.upper_bound) {
    if (const auto filter = steering.separating(attempt.upper_bound, lowest))
      return Retry{Retry::kMissedGroundState, *filter};
  }
  if (attempt.shortfall <= kRetryShortfall) return std::nullopt;
  return Retry{Retry::kLargeResidual,
               problem.prior.bounds ? steering.gentler(attempt.filter, lowest) : attempt.filter};
}

}  // namespace robin
