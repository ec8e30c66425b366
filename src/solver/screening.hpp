// A quick search, in floats, for levels that a Krylov sequence has missed. It only rules them out.
#pragma once

#include "solver/filter.hpp"
#include "solver/krylov.hpp"

namespace robin {

/// A Krylov sequence at the moment that it locks its first `locked` Schur vectors.
struct LockedSequence {
  const RitzValues& ritz;
  int locked;
  int last_to_clear;  // the highest level of which a copy would matter
  bool in_floats;
};

struct Screening {
  int known = 0;       // the Schur vectors that it keeps clear of; 0 if it cannot run
  double highest = 0;  // it looks for levels up to this
  /// After a sequence in floats, if it finds none: no level but the locked ones lies below this.
  /// After one in doubles, it is the Ritz value of the next level.
  double floor = -HUGE_VAL;

  bool is_due() const { return known > 0; }
};

/// `room` counts the sequence's own vectors, whose memory the screening shares.
Screening plan_screening(const LockedSequence& sequence, const Filter& filter, int room);

struct ScreeningResult {
  bool is_clear = false;  // false if there is such a level, or if the room or the floats ran out
  Index steps = 0;
  double next_level = 0;  // the lowest Ritz value beyond the known vectors
};

/// The known vectors come first in `room`, and stay as they are.
ScreeningResult screen(const Problem& problem, Floats floats, VectorSet room, const Screening& plan,
                       const Filter& filter, Noise noise, const std::function<void()>& poll);

}  // namespace robin
