// The ground state's Bethe equations (docs/bethe.md), in the variables z = sinh² v.
#pragma once

#include <optional>
#include <vector>

#include "bethe/bethe_chain.hpp"
#include "solver/matrix.hpp"

namespace robin {

/// Ascending. If a boundary angle is negative, the first is the boundary root, whose v may be
/// imaginary and whose z is then negative.
using BetheRoots = std::vector<Real>;

class BetheEquations {
 public:
  explicit BetheEquations(const BetheChain& chain);

  int roots() const { return roots_; }
  bool has_boundary_root() const { return a1_ < 0 && roots_ > 0; }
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
  Real root_energy(Real z) const;
  Real scattering_phase(const BetheRoots& z, int j) const;
  Real boundary_condition(const BetheRoots& z, Real trial) const;

  int nodes_;
  int roots_;
  Real lambda_;
  Real a1_;  // the smaller boundary angle
  Real a2_;
  Real constant_;
  Real sin2_;    // sin 2λ
  Real square_;  // sin² λ
};

}  // namespace robin
