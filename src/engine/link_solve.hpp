// One solve on link states: its searches, and then its eigenvectors. It knows no sector.
#pragma once

#include "engine/link_model.hpp"
#include "engine/search_plan.hpp"

namespace robin {

SearchPlan search_plan_for(const LinkModel& model, const Options& options,
                           const SolveRequest& request);

/// It keeps to `context.vectors`, and saves every search to the checkpoint.
Eigenvalues solve_on_link_states(const LinkModel& model, const SolveContext& context);

}  // namespace robin
