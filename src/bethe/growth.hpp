// Carries a state from one size to a larger one, which takes far fewer steps than a route from free
// fermions and keeps the state's identity (docs/bethe.md).
#pragma once

#include "bethe/continuation.hpp"

namespace robin {

/// At the same couplings, with one more root for each two nodes. Empty if the roots were lost.
std::optional<Continuation> grow(const ComplexRoots& roots, int nodes, const Poll& poll);

}  // namespace robin
