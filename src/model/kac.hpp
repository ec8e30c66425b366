// The conformal data that theory predicts. For comparison only: nothing here enters a fit.
#pragma once

#include <vector>

#include "kernels/word_set.hpp"
#include "model/edge.hpp"
#include "robin/types.hpp"

namespace robin {

/// LM(p, p′).
struct MinimalModel {
  /// Throws InvalidInput unless 1 ≤ p < p′ are coprime.
  MinimalModel(int first, int second);

  std::int64_t p;
  std::int64_t p_prime;

  double lambda() const;
  Fraction central_charge() const;
  /// Δ_{r, s − 1/2}.
  Fraction robin_weight(int r, int s) const { return weight(2 * r, 2 * s - 1); }
  /// At labels that may be half-integers.
  Fraction weight(int twice_r, int twice_s) const;
  std::string text() const;
};

/// The model at this λ, if λ/π is a simple fraction.
std::optional<MinimalModel> minimal_model(Real lambda);

/// At the coupling g = 1 − λ/π.
Real central_charge(Real g);

/// Δ = (q² − (1 − g)²)/4g.
Real weight_of_charge(Real g, Real q);
/// Δ_{r, s − 1/2} at any coupling.
Real kac_weight(Real g, int r, int s);

/// The paper's ground-state sequence for the Kac labels (r, s).
struct Realisation {
  int seam_width;
  std::optional<Parity> parity;  // either, for r = 0
};

Realisation realise(double lambda, int r, int s);

/// A power series over (q)_∞ = Π (1 − q^k).
std::vector<std::int64_t> over_euler_product(std::vector<std::int64_t> series);

/// The coefficients of q⁰ … q^order in 1/(q)_∞, the numbers of partitions.
std::vector<std::int64_t> verma_character(int order);
/// Those of the Gaussian binomial that counts these words.
std::vector<std::int64_t> finitized_character(const WordSet& words, int order);

}  // namespace robin
