// The real symmetric form of H, an XXZ chain with a field on each end (docs/physics.md), and the
// rigorous bounds on the spectrum that it gives.
#pragma once

#include "kernels/spin_terms.hpp"
#include "model/numbers.hpp"
#include "solver/problem.hpp"

namespace robin {

/// The fields are −sin λ cot x₁ on the first node and sin λ cot x₂ on the last.
struct SpinChain {
  Real lambda;
  Real x1;
  Real x2;
  int nodes;
  int ones;

  /// At any size, though the kernels need words.
  SpinTerms terms() const;
};

/// What the terms of H say of its spectrum before any solve.
struct SpectrumBounds {
  Interval range;
  std::vector<Interval> bands{};
  double rounding = 0;  // a bound on that of one product with a unit vector, if one is known
};

SpectrumBounds spectrum_bounds(const SpinTerms& terms);

/// A huge field parts the levels by whether its node is occupied. Returns those bands, ascending,
/// or none if they are not well apart.
std::vector<Interval> spectrum_bands(const SpinTerms& terms);

/// Two ends that both bind a particle, or both a hole, can make the lowest two levels
/// exponentially close. Binding starts at a field of 1 + cos λ.
bool has_isolated_ground_state(const SpinTerms& spin);

}  // namespace robin
