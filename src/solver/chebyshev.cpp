#include "solver/chebyshev.hpp"

#include <algorithm>
#include <cmath>

namespace robin {

ChebyshevFilter ChebyshevFilter::with_gain(Interval damped, double lowest, double gain) {
  constexpr double kMaxDegree = 2000;
  const double depth = std::max(damped.low - lowest, 0.0) / (damped.high - damped.low);
  const double degree = std::clamp(gain / std::acosh(1 + 2 * depth), 1.0, kMaxDegree);
  return {damped, static_cast<int>(std::lround(degree))};
}

double ChebyshevFilter::level_of(double value) const {
  const double argument = std::cosh(std::acosh(std::max(value, 1.0)) / degree);
  return damped.low - (argument - 1) * (damped.high - damped.low) / 2;
}

void ChebyshevFilter::apply(Operator& op, Vector x, Vector y, Vector scratch,
                            const std::function<void()>& poll) const {
  poll();
  if (degree == 0) return op.apply(x, y);
  // T_{k+1} = 2X T_k − T_{k−1}, where X = slope·A + shift maps the damped interval onto [1, −1].
  const double slope = -2 / (damped.high - damped.low);
  const double shift = 1 - slope * damped.low;
  const auto term = [&](int k) { return k == 0 ? x : ((degree - k) % 2 == 0 ? y : scratch); };
  op.step({slope, shift, 0}, x, x, term(1));
  for (int k = 2; k <= degree; ++k) {
    poll();
    op.step({2 * slope, 2 * shift, -1}, term(k - 1), term(k - 2), term(k));
  }
}

}  // namespace robin
