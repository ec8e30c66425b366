// The same levels again, from an engine that shares no rule with the first.
#pragma once

#include "engine/solve.hpp"
#include "robin/results.hpp"

namespace robin {

/// Throws InvalidInput for a solve without vectors that is too large to diagonalise in a few
/// seconds.
void require_verifiable(const Boundary& boundary, int nodes, Engine engine);

/// Where no other engine serves the job, the same one solves for the other `side`.
void verify(const Chain& chain, int nodes, const Eigenvalues& found, Options options,
            Backend& backend, Verification& tally, VectorSide side = VectorSide::kLeft);

}  // namespace robin
