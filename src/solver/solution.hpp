// The levels of a search, with the invariant subspace that they came from.
#pragma once

#include "solver/levels.hpp"
#include "solver/matrix.hpp"

namespace robin {

/// If the goal wants vectors, its orthonormal basis V is at the start of the problem's room, with
/// at least two more vectors after it.
struct InvariantSubspace {
  Matrix projected;  // Vᵀ A V
  /// The reported levels, and then those that may share a Jordan cell or a complex pair with them.
  std::vector<Eigenvalue> levels;
  double disturbance = 0;  // about the error of `projected`
};

struct Solution {
  Eigenvalues found;
  InvariantSubspace subspace{};
  /// A complex spectrum may have levels among these that the search has not reached. It then has to
  /// be searched for more.
  bool is_incomplete = false;
  /// About the lowest level that the subspace lacks, if the search has seen one.
  std::optional<double> next_level{};
};

}  // namespace robin
