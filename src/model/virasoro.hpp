// The Virasoro modes on the lattice, after Koo and Saleur (docs/logarithms.md).
#pragma once

#include "model/chain.hpp"

namespace robin {

/// L_n = `sum` + `shift` + Σ_j c_j [e_j, e_{j+1}].
struct LatticeMode {
  OperatorSum sum;
  double shift = 0;
  std::vector<double> commutators{};  // c_j, from j = 1; none for L₀
};

/// Throws InvalidInput unless |n| < N.
LatticeMode lattice_mode(const Chain& chain, int nodes, int n);

}  // namespace robin
