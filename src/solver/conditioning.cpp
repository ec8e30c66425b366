#include "solver/conditioning.hpp"

namespace robin {

void ConditionWatch::measure(const RitzValues& ritz, int group) {
  const auto whole = eigenpairs(ritz.schur.t, ritz.order, false);
  const auto inner = eigenpairs(ritz.schur.t.square(0, group), ritz.order, false);
  for (int j = 0; j < group; ++j)
    outer_condition = std::max(outer_condition, whole[j].condition / inner[j].condition);
}

void ConditionWatch::follow(double value, double residual) {
  // Relative residuals. Above this range the value is not yet near its level, and below it the
  // value moves by rounding.
  constexpr Interval kTelling{1e-10, 1e-5};
  if (last_residual > kTelling.low * value && last_residual < kTelling.high * value)
    outer_condition =
        std::max(outer_condition, condition_shown_by(value - last_value, last_residual));
  last_value = value;
  last_residual = residual;
}

}  // namespace robin
