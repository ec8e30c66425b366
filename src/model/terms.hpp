// From a sum of generators to the weights that the kernels need.
#pragma once

#include <complex>

#include "model/chain.hpp"

namespace robin {

/// Throws InvalidInput unless the sector has states on so many nodes, and they fit in a word.
/// `other_way` is added to the remedy for too many nodes.
void require_words(const Boundary& boundary, int nodes, const Message& other_way = {});

/// e₁ + … + e_{N−1}.
OperatorSum all_bonds(int nodes);
OperatorSum hamiltonian_sum(const Boundary& boundary, int nodes);

/// Adds the weights of a sum to those of the generators.
LinkTerms weighted(LinkTerms basis, const OperatorSum& sum);

/// In the paper's basis. Throws InvalidInput for a generator that the sector does not have.
LinkTerms link_terms(const Boundary& boundary, int nodes, const OperatorSum& sum);
LinkTerms hamiltonian_terms(const Boundary& boundary, int nodes);

inline LinkTerms link_terms(const Chain& chain, int nodes, const OperatorSum& sum) {
  return link_terms(chain.boundary(), nodes, sum);
}
inline LinkTerms hamiltonian_terms(const Chain& chain, int nodes) {
  return hamiltonian_terms(chain.boundary(), nodes);
}
inline SpinTerms spin_terms(const Chain& chain, int nodes) {
  return chain.boundary().spin_form(nodes).terms();
}

/// The same operator after the diagonal similarity that keeps its eigenvalues well conditioned
/// as λ nears π. The factor cos(λ/2) is empirical, found at the default ξ and α.
LinkTerms balanced(LinkTerms terms, const Bulk& bulk);

/// The largest sum of the weights of the edges in a row. Near two poles at once it far exceeds any
/// level.
double edge_norm(const LinkTerms& terms);
/// Of a chain so short that its matrix costs nothing, by ascending real part.
std::vector<std::complex<double>> all_levels(const LinkTerms& terms);

/// No level has a larger modulus.
double norm_bound(const LinkTerms& terms);

}  // namespace robin
