// Blocked plans on link states. Each is the transpose of its operator: an element gathers from the
// images of its own state, so no two threads write to one place.
#pragma once

#include "kernels/link_terms.hpp"
#include "kernels/plan/link_layout.hpp"
#include "kernels/plan/plan.hpp"

namespace robin {

BlockedPlan link_plan(const LinkTerms& terms, const LinkLayout& layout, int threads = 1);

/// Between a sector and the one with two more nodes in its left half. Each state of `to` reads
/// the state of `from` that differs from it by an arc on the first two nodes.
BlockedPlan outer_arc_plan(const LinkLayout& to, const LinkLayout& from);

}  // namespace robin
