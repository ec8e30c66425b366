// The same levels again, from an engine that shares no rule with the first.
#pragma once

#include "engine/solve.hpp"
#include "robin/results.hpp"

namespace robin {

/// Throws InvalidInput for a Bethe solve too large to diagonalise in a few seconds.
void require_verifiable(const Seam& seam, int nodes, Engine engine);

/// Uses Bethe where it serves, and otherwise whichever of spin and link was not used. Two
/// edges are solved again for the other `side`.
void verify(const Chain& chain, int nodes, const Eigenvalues& found, Options options,
            Backend& backend, Verification& tally, VectorSide side = VectorSide::kLeft);

}  // namespace robin
