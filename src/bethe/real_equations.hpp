// The ground state's Bethe equations (docs/bethe.md), in the variables z = sinh² v.
#pragma once

#include <optional>
#include <vector>

#include "model/bethe_chain.hpp"
#include "solver/matrix.hpp"

namespace robin {

/// Ascending. If a boundary angle is negative, the first is the boundary root, whose v may be
/// imaginary and whose z is then negative.
using BetheRoots = std::vector<Real>;

class BetheEquations {
 public:
  explicit BetheEquations(const BetheChain& chain);

  int roots() const { return roots_; }
  bool has_boundary_root() const { return (a_[0] < 0 || has_root_at_origin()) && roots_ > 0; }
  /// The first root that is solved for by Newton's method: all from here on are real.
  int first_real() const { return has_boundary_root() ? 1 : 0; }
  /// Whether the roots are known to be real, but for at most one boundary root.
  bool has_known_pattern() const;

  /// From the density of roots at infinite size.
  BetheRoots first_guess() const;
  /// The boundary root that goes with the other roots, if there is one.
  std::optional<Real> boundary_root(const BetheRoots& z) const;
  /// Left side minus 2πj, for the real roots.
  std::vector<Real> residuals(const BetheRoots& z, int threads) const;
  /// Their derivatives by the real roots' v: a symmetric matrix.
  Matrix jacobian(const BetheRoots& z, int threads) const;
  Real energy(const BetheRoots& z) const;
  /// The sum of the moduli of the energy's terms, which sets its rounding.
  Real energy_scale(const BetheRoots& z) const;

 private:
  static constexpr Real kNoAngle = 1e-15L;  // what rounding leaves of 0

  /// Two factors with a = 0 make up the phase of the first root between them.
  bool has_root_at_origin() const { return a_[0] >= 0 && a_[1] < kNoAngle; }
  Real root_energy(Real z) const;
  Real scattering_phase(const BetheRoots& z, int j) const;
  Real boundary_condition(const BetheRoots& z, Real trial) const;

  int nodes_;
  int roots_;
  Real lambda_;
  std::vector<Real> a_;  // y − λ/2, ascending
  Real constant_;
  Real sin2_;    // sin 2λ
  Real square_;  // sin² λ
};

}  // namespace robin
