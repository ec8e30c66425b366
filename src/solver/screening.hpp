// A quick search, in floats, for levels that a Krylov sequence has missed. It only rules them out.
#pragma once

#include "solver/filter.hpp"

namespace robin {

/// The vectors that it needs besides the known ones.
inline constexpr int kScreeningVectors = 14;

struct Screening {
  bool is_clear = false;  // false if there is such a level, or if the room ran out
  Index steps = 0;
};

/// Looks for a level of at most `ceiling` outside the span of the first `known` vectors of `room`.
/// Those are orthonormal and roughly invariant, and stay as they are.
Screening screen(const Problem& problem, Floats floats, Basis room, int known, const Filter& filter,
                 double ceiling, Noise noise, const std::function<void()>& poll);

}  // namespace robin
