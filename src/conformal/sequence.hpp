// A sequence of sizes of one parity: which sizes, their levels, and the weights that they give.
#pragma once

#include "conformal/tower.hpp"
#include "engine/solve.hpp"

namespace robin {

struct SolvedSize {
  int nodes = 0;
  Eigenvalues solution;

  bool converged() const { return solution.converged(); }
};

struct Sequence {
  Parity parity;
  std::vector<SolvedSize> sizes;
  /// Δ + k as each converged size has it.
  LevelTable estimates{};
  Tower tower{};

  /// Those of one size; none if it did not converge.
  std::span<const Sample> estimates_at(int nodes) const;
};

/// Throws InvalidInput if no engine goes so far.
void check_largest_size(int max_nodes);

/// The options for one size: following several levels by their energies takes some to spare.
Options options_at(const Boundary& boundary, int nodes, Options options);

/// The limit of E(N) − N E_bulk. Empty if too few sizes have converged.
std::optional<Limit> fitted_boundary_energy(const Chain& chain, std::span<const SolvedSize> sizes);

/// Extrapolates the sizes that converged, with the exact boundary energy or with another.
Sequence analyse(const Chain& chain, Parity parity, std::vector<SolvedSize> sizes, int levels,
                 std::optional<Measurement> boundary_energy = {});

/// The same for the leading eigenvalues of D(u)/κ̃₀(u).
Sequence analyse_transfer(const Chain& chain, Real u, Parity parity, std::vector<SolvedSize> sizes,
                          int levels);

}  // namespace robin
