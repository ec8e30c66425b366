// The exact non-universal energies and free energies, by quadrature.
#pragma once

#include <numeric>

#include "model/chain.hpp"

namespace robin {

/// E(N) = N · bulk + boundary + O(1/N).
struct ExactEnergies {
  Real bulk;
  Real kac;                 // E₀, from a free left edge
  std::vector<Real> robin;  // E_R of each Robin edge with its seam, from the right

  Real boundary() const { return std::accumulate(robin.begin(), robin.end(), kac); }
  Real extensive(int nodes) const { return nodes * bulk + boundary(); }
};

Real bulk_energy(Real lambda);
ExactEnergies exact_energies(const Chain& chain);

/// log |D(u)/κ̃₀(u)| = 2N · bulk + kac + robin + O(1/N).
struct LogKappa {
  Real bulk;
  Real kac;  // infinite at λ = π/2, where the normalisation of D(u) fails
  Real robin;
};

/// The integrals converge for 0 ≤ u ≤ λ and a little beyond.
LogKappa log_kappa(const Chain& chain, Real u);

/// κ̃₀(u), the weight of a seam of no width, which the paper's D(u) includes.
Real zero_width_weight(const Chain& chain, Real u);

/// Whether λ = π/2, where loops have no weight.
bool is_dense_polymers(const Chain& chain);

}  // namespace robin
