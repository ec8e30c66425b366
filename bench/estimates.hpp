// Limits on the speed of the step on GPUs that nobody has measured (docs/gpu-estimates.md).
#pragma once

#include "front/answer.hpp"
#include "model/chain.hpp"

namespace robin::bench {

/// A row for each GPU and precision.
front::TextTable estimated_limits(const Chain& chain, int nodes);

}  // namespace robin::bench
