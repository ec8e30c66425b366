// The blocked operators of a sector, cut to suit a back end.
#pragma once

#include "kernels/backend.hpp"
#include "kernels/plan/link_plan.hpp"
#include "kernels/plan/spin_plan.hpp"
#include "model/chain.hpp"

namespace robin {

/// The nodes of the left half, for hardware that runs best with rows of this length.
int link_cut(const WordSet& words, int best_row_length);
LinkLayout link_layout(const LinkTerms& terms, int best_row_length);
inline LinkLayout link_layout(const LinkTerms& terms, const Capacity& capacity) {
  return link_layout(terms, capacity.best_row_length());
}
SpinLayout spin_layout(const SpinTerms& terms, const Capacity& capacity);

/// The operator whose eigenvectors are those of `terms` on this side. For both sides it is that of
/// the right one, which takes more memory and more traffic.
BlockedPlan plan_for(VectorSide side, const LinkTerms& terms, const LinkLayout& layout,
                     int threads = 1);

/// About the peak memory of the tables of H: the plan itself, and that with a rank's share of it.
double whole_table_bytes(const Boundary& boundary, int nodes, const Capacity& capacity);
double table_bytes(const Boundary& boundary, int nodes, const Capacity& capacity);
/// What the plan for right eigenvectors takes on top of that.
double untransposed_table_bytes(const Boundary& boundary, int nodes, const Capacity& capacity);

}  // namespace robin
