// One solve on link states: its searches, and then its eigenvectors.
#pragma once

#include "engine/engines.hpp"
#include "engine/search_plan.hpp"

namespace robin {

SearchPlan search_plan_for(const Chain& chain, int nodes, const Options& options,
                           const Extras& extras);

/// Whether a search for so many levels runs in floats where they serve.
bool searches_in_floats(const Chain& chain, int nodes, const Options& options, const Extras& extras,
                        int levels);

/// It keeps to `solve.vectors`, and saves every search to the checkpoint.
Eigenvalues solve_on_link_states(const Solve& solve);

}  // namespace robin
