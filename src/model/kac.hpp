// The conformal data that theory predicts. For comparison only: nothing here enters a fit.
#pragma once

#include <vector>

#include "kernels/word_set.hpp"
#include "model/boundary_kind.hpp"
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
  Fraction robin_weight(double r, double s) const { return weight(doubled(r), doubled(s) - 1); }
  /// At labels that may be half-integers.
  Fraction weight(int twice_r, int twice_s) const;
  std::string text() const;
};

/// The model at this λ, if λ/π is a simple fraction.
std::optional<MinimalModel> minimal_model(Real lambda);
/// The same, or else throws InvalidInput, saying that the `job` needs one.
MinimalModel required_model(double lambda, const char* job);

/// At the coupling g = 1 − λ/π.
Real central_charge(Real g);

/// Δ = (q² − (1 − g)²)/4g.
Real weight_of_charge(Real g, Real q);
/// Δ_{r,s} at any coupling. A Robin edge has s − 1/2 in place of s.
Real kac_weight(Real g, Real r, Real s);

/// The ground-state sequence for the Kac labels (r, s).
struct Realisation {
  int seam_width;
  int defects;
  std::optional<Parity> parity;  // either, for r = 0 in the paper's table
  std::optional<double> xi{};    // unless the defaults serve
  std::optional<double> alpha{};
};

/// Throws InvalidInput for an s below 1.
void check_label_s(double s);
/// For a kind that has such labels. Throws InvalidInput for labels that it does not have.
Realisation realise(const BoundaryKind& kind, double lambda, double r, double s);

/// A power series over (q)_∞ = Π (1 − q^k).
std::vector<std::int64_t> over_euler_product(std::vector<std::int64_t> series);

/// The coefficients of q⁰ … q^order in 1/(q)_∞, the numbers of partitions.
std::vector<std::int64_t> verma_character(int order);
/// Those in (1 − q^null_level)/(q)_∞; or in the Verma character, for a null level of 0.
std::vector<std::int64_t> module_character(int null_level, int order);
/// The same on a finite chain: the Gaussian binomial that counts these words, less q^null_level
/// times that of the words which their limit on zeros leaves out.
std::vector<std::int64_t> finitized_character(const WordSet& words, int order, int null_level = 0);

}  // namespace robin
