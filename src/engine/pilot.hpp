// The cheaper solves that come before Arnoldi's, and tell it where to look.
#pragma once

#include "engine/solve.hpp"

namespace robin {

/// As in Problem.
struct Hints {
  std::optional<Interval> guess;
  double ceiling = HUGE_VAL;
};

/// For the solve that has these options and extras.
Hints scout(const Chain& chain, int nodes, Options options, Backend& backend, const Extras& extras);

}  // namespace robin
