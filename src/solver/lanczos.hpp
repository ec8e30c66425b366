// Three-term Lanczos for the lowest level of a symmetric operator, in two vectors.
#pragma once

#include "solver/problem.hpp"

namespace robin {

inline constexpr int kLanczosVectors = 2;

/// Some eigenvalue lies within the residual r of the result. If the lowest level is `isolated`,
/// so that no other hides below the second Ritz interval, the Kato–Temple bound r²/gap holds too,
/// and half the steps suffice. With floats and a guide, most of them are taken in floats.
Eigenvalues lanczos(const Problem& problem, BlockedOperator& op, bool isolated);

}  // namespace robin
