// The same levels again, from an engine that shares no rule with the first.
#pragma once

#include <set>

#include "engine/solve.hpp"

namespace robin {

struct Verification {
  std::set<Engine> engines;
  int sizes_checked = 0;
  int sizes_skipped = 0;  // beyond the reach of any other engine
  double largest_difference = 0;
  double allowed = 0;  // the two stated errors, where the difference is largest
  bool passed = true;
};

/// Throws InvalidInput for a Bethe solve too large to diagonalise in a few seconds.
void require_verifiable(const Seam& seam, int nodes, Engine engine);

/// Uses Bethe where it serves, and otherwise whichever of spin and link was not used.
void verify(const Chain& chain, int nodes, const Eigenvalues& found, Options options,
            Backend& backend, Verification& tally);

}  // namespace robin
