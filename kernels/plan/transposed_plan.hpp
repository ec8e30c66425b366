// The transpose of a blocked plan, as another plan. So H itself needs no kernel of its own.
#pragma once

#include "kernels/plan/plan.hpp"

namespace robin {

/// `plan` is square, and each of its couplings reads from the start of a block.
BlockedPlan transposed(const BlockedPlan& plan, int threads = 1);

}  // namespace robin
