// The cheaper solves that come before Arnoldi's, and tell it where to look.
#pragma once

#include "engine/solve.hpp"
#include "model/energies.hpp"

namespace robin {

/// As in Problem.
struct Hints {
  std::optional<Interval> guess;
  double ceiling = HUGE_VAL;
};

/// Levels at one size, carried to another by the 1/N law.
Interval rescaled(const ExactEnergies& exact, Interval levels, int from, int to);

/// Whether the link basis can be so oblique that a random vector holds next to none of it.
bool may_hide_ground_state(const Chain& chain, int nodes);

/// For the solve that has these options and extras.
Hints scout(const Chain& chain, int nodes, Options options, Backend& backend, const Extras& extras);

}  // namespace robin
