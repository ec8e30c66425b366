// The weights that the kernels need, for H and for each generator.
#pragma once

#include "kernels/link_terms.hpp"
#include "kernels/spin_terms.hpp"
#include "model/chain.hpp"

namespace robin {

/// Throws InvalidInput unless the sector has states on so many nodes, and they fit in a word.
void require_words(const Seam& seam, int nodes);

/// H in the paper's basis.
LinkTerms hamiltonian_terms(const Chain& chain, int nodes);
/// e_j, for j from 1 to N − 1.
LinkTerms bond_terms(const Chain& chain, int nodes, int j);
/// F_N(w).
LinkTerms robin_terms(const Chain& chain, int nodes);

/// f₀, of a second edge.
LinkTerms left_robin_terms(const Chain& chain, int nodes);

/// The same operator after the diagonal similarity that keeps its eigenvalues well conditioned
/// as λ nears π. The factor cos(λ/2) is empirical, found at the default ξ and α.
LinkTerms balanced(LinkTerms terms, const Chain& chain);

/// At any size, though the kernels need words.
SpinTerms spin_terms(const Chain& chain, int nodes);

}  // namespace robin
