// The functions of the angles: those of the bulk, and those of one Robin edge.
#pragma once

#include <cmath>
#include <optional>

#include "model/numbers.hpp"
#include "robin/errors.hpp"

namespace robin {

/// H does not exist at these parameters.
class SingularCoupling : public InvalidInput {
 public:
  using InvalidInput::InvalidInput;
};

/// Throws InvalidInput unless 0 < λ < π.
void check_lambda(double lambda);
/// Throws SingularCoupling if the angle of this `name` is a multiple of π.
void check_regular(Real x, const char* name, const char* remedy);

/// The ξ of a Kac boundary, half way between two poles: π/2 times the fractional part of (w + 1)g,
/// or π/2 where that is 0.
double default_kac_field(double lambda, int seam_width);

/// What depends on the crossing parameter alone.
class Bulk {
 public:
  explicit Bulk(double lambda) : lambda_(lambda) {}

  Real lambda() const { return lambda_; }
  /// s(x) = sin x / sin λ.
  Real s(Real x) const { return std::sin(x) / std::sin(lambda_); }
  /// R s(x), with R = 2 sin(λ/2): the form of every boundary fugacity.
  Real fugacity(Real x) const { return 2 * std::sin(lambda_ / 2) * s(x); }
  Real beta() const { return 2 * std::cos(lambda_); }
  /// The velocity of sound.
  Real velocity() const { return kPi * std::sin(lambda_) / lambda_; }
  /// g = p/p′.
  Real coupling() const { return 1 - lambda_ / kPi; }

 private:
  Real lambda_;
};

/// A Robin boundary condition with its seam.
class RobinEdge : public Bulk {
 public:
  /// An absent angle takes its default.
  RobinEdge(double lambda, int seam_width, std::optional<double> xi, std::optional<double> alpha);

  /// Throws InvalidInput for an absurd angle.
  void check_range() const;
  /// The same, and SingularCoupling at a pole of 1/Γ(0).
  void check() const;

  int seam_width() const { return seam_width_; }
  Real xi() const { return xi_; }
  Real alpha() const { return alpha_; }
  Real x1() const { return xi_ + (seam_width_ + 1) * lambda(); }
  Real x2() const { return xi_ + alpha_; }
  /// A field half way across the wider gap between the poles, and so at least π/4 from both.
  double regular_field() const;
  /// Γ(u) = R s(x₁ − u) s(x₂ + u). H holds the edge's generator with the weight −1/Γ(0).
  Real gamma(Real u) const { return fugacity(x1() - u) * s(x2() + u); }
  /// R s(α + kλ), which is β₁ for k = 0 and β₂ for k = −1.
  double shifted_fugacity(int k) const {
    return static_cast<double>(fugacity(alpha_ + k * lambda()));
  }

 private:
  int seam_width_;
  Real xi_;
  Real alpha_;
};

/// Any two fugacities are `scale` times those of some α.
struct Fugacities {
  double alpha;
  double scale;
};

Fugacities normalise_fugacities(double lambda, double beta1, double beta2);

}  // namespace robin
