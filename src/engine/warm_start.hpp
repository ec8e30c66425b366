// A start for the ground state on link states, from the size before it.
#pragma once

#include "engine/operators.hpp"
#include "solver/problem.hpp"

namespace robin {

/// Whether the left edge is free, and that size is large enough to be worth its plans.
bool has_warm_start(const Chain& chain, const LinkLayout& layout);

/// Leaves it in the first vector of `room`, which has at least four. The problem has a guess.
void grow_ground_state(const Chain& chain, const LinkLayout& layout, VectorSide side,
                       const Problem& problem, Backend& backend, Basis room);

}  // namespace robin
