#include "model/edge.hpp"

#include <fmt/format.h>

namespace robin {
namespace {

/// The default is the same angle whether it is left out or spelt out as a double.
Real alpha_or_default(double lambda, std::optional<double> alpha) {
  const Real standard = (lambda + kPi) / 2;
  return !alpha || *alpha == static_cast<double>(standard) ? standard : *alpha;
}

}  // namespace

void check_lambda(double lambda) {
  constexpr double kMargin = 1e-9;
  if (lambda > kMargin && lambda < kPi - kMargin) return;
  throw InvalidInput(
      "lambda", fmt::format("lambda = {} is out of range", angle_text(lambda)),
      "it must lie strictly between 0 and pi, as in 0.6pi (a bare number is in radians)");
}

void check_regular(Real x, const char* name, const char* remedy) {
  if (std::abs(std::sin(x)) > 1e-9L) return;
  throw SingularCoupling(
      "xi",
      fmt::format(
          "the boundary coupling is singular: {} = {} is a multiple of pi, where H does not exist",
          name, angle_text(kPi * std::round(x / kPi))),
      remedy);
}

double default_kac_field(double lambda, int seam_width) {
  constexpr Real kRounding = 1e-9L;  // of λ, times any width
  const Real turns = (seam_width + Real{1}) * Bulk(lambda).coupling();
  const bool is_whole = turns > 0.5 && std::abs(std::remainder(turns, 1.0L)) < kRounding;
  return times_pi((is_whole ? 1 : turns - std::floor(turns)) / 2);
}

RobinEdge::RobinEdge(double lambda, int seam_width, std::optional<double> xi,
                     std::optional<double> alpha)
    : Bulk(lambda),
      seam_width_(seam_width),
      xi_(xi.value_or(-lambda / 2)),
      alpha_(alpha_or_default(lambda, alpha)) {}

void RobinEdge::check_range() const {
  if (std::abs(xi_) < 1e3 && std::abs(alpha_) < 1e3) return;
  throw InvalidInput(std::abs(xi_) < 1e3 ? "alpha" : "xi", "xi or alpha is out of range",
                     "give an angle between -pi and pi");
}

void RobinEdge::check() const {
  check_range();
  check_regular(x1(), "xi + (w+1) lambda", "change xi, w or lambda");
  check_regular(x2(), "xi + alpha", "change xi or alpha");
}

double RobinEdge::regular_field() const {
  const Real apart = std::remainder(x1() - x2(), kPi);
  return times_pi(std::remainder(kPi / 2 - apart / 2 - alpha_, kPi) / kPi);
}

Fugacities normalise_fugacities(double lambda, double beta1, double beta2) {
  if (beta1 == 0 && beta2 == 0)
    throw InvalidInput("beta1", "beta1 and beta2 are both 0, which fixes no ratio",
                       "make one nonzero");
  const Real angle = lambda;
  const Real alpha = std::atan2(beta1 * std::sin(angle), beta1 * std::cos(angle) - beta2);
  // The fugacities of any α have β₁β₂ + (β₁ − β₂)²/R² = 1.
  const Real difference = (Real{beta1} - beta2) / (2 * std::sin(angle / 2));
  const Real scale = std::sqrt(Real{beta1} * beta2 + difference * difference);
  return {static_cast<double>(alpha), static_cast<double>(scale)};
}

}  // namespace robin
