// Two weights Δ_{1,s₀} and Δ_{1,s} that meet in a Jordan cell, and what theory says of its coupling
// (docs/logarithms.md).
#pragma once

#include "model/kac.hpp"
#include "model/verma_module.hpp"

namespace robin {

class LogarithmicPair {
 public:
  /// Throws InvalidInput unless Δ_{1,s} is the upper weight of such a pair.
  LogarithmicPair(const MinimalModel& model, int s);

  int upper_s() const { return s_; }
  /// s reflected in the largest multiple of p′ below it.
  int lower_s() const { return s_ - 2 * (s_ % p_prime()); }
  /// n = Δ_{1,s} − Δ_{1,s₀}.
  int level() const { return null_r() * null_s(); }

  /// The fused boundary whose numbers of lines run from s₀ − 1 to s − 1.
  Sector sector() const;
  /// The Kac boundary (1, s).
  Sector kac_sector(int s) const;

  /// A = L₋ₙ + …. On the vacuum, the terms that end in L₋₁ vanish and are left out.
  std::map<Monomial, Real> singular_vector() const;

  /// β, for comparison only. The fraction is empty if it is too large for 64 bits.
  Real predicted() const;
  std::optional<Fraction> exact() const;

 private:
  int p_prime() const { return static_cast<int>(model_.p_prime); }
  /// Δ_{1,s₀} is also the Kac weight with these labels, and so has a singular vector at level n.
  int null_r() const { return s_ / p_prime() * static_cast<int>(model_.p) - 1; }
  int null_s() const { return s_ % p_prime(); }

  template <class Number>
  std::map<Monomial, Number> verma_singular_vector() const;
  template <class Number>
  Number coupling() const;

  MinimalModel model_;
  int s_;
};

}  // namespace robin
