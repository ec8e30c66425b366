// Any level of the Bethe ansatz, by following its roots from free fermions (docs/method.md). No
// pattern of the roots has to be known.
#pragma once

#include <optional>
#include <span>

#include "engine/bethe_equations.hpp"

namespace robin {

/// The energy, to about 1e-6, of the state that starts with its highest fermion raised by
/// partition[0] modes, the next by partition[1], and so on. Empty if the roots were lost, or if the
/// partition does not fit.
std::optional<double> follow_level(const BetheChain& chain, std::span<const int> partition);

}  // namespace robin
