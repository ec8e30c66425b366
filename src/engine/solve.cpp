#include "engine/solve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cfloat>

#include "model/rounding.hpp"

namespace robin {

void check_options(const Options& options) {
  if (options.levels < 1) {
    throw InvalidInput("levels", fmt::format("levels = {} is out of range", options.levels),
                       "ask for at least 1");
  }
  if (!(options.tolerance > 0 && options.tolerance < 1)) {
    throw InvalidInput("tol", fmt::format("tol = {} is out of range", options.tolerance),
                       "it must lie between 0 and 1, as 1e-12 does");
  }
  if (options.threads < 0 || options.threads > 4096) {
    throw InvalidInput("threads", fmt::format("threads = {} is out of range", options.threads),
                       "it must be from 1 to 4096, or 0 for the default");
  }
  if (options.max_memory < 0)
    throw InvalidInput("max-memory", mention("max-memory") + " is negative",
                       "give a number of bytes, or 0 for the default");
}

Demand demand_of(const Boundary& boundary, int nodes, const Options& options,
                 const Capacity& capacity) {
  return rules_of(options.engine, boundary).demand(boundary, nodes, options, capacity);
}

Forecast forecast(const Chain& chain, int nodes, const Options& options, const Capacity& capacity,
                  const Extras& extras) {
  check_options(options);
  const EngineRules& rules = rules_of(options.engine, chain.boundary());
  rules.check_size(chain.boundary(), nodes);
  rules.check_levels(options.levels);
  rules.check_angles(chain, nodes);
  if (extras.on_eigenvector && !row_of(options.engine).has_link_states) {
    throw InvalidInput(
        "engine",
        fmt::format("the {} engine has no eigenvectors on link states", name_of(options.engine)),
        "use " + engines_where(&EngineRow::has_link_states));
  }
  const auto saved = extras.checkpoint != nullptr ? extras.checkpoint->saved() : std::nullopt;
  const auto demand_at = [&](int size) {
    Demand demand = rules.demand(chain.boundary(), size, options, capacity);
    rules.adjust(demand, chain, size, options, extras, capacity);
    if (saved) demand.room.least = demand.room.best = saved->room;
    if (extras.keeps_eigenvectors) {
      const auto states = static_cast<double>(*chain.boundary().dimension(size));
      demand.add_host_bytes(8 * states * std::min<double>(options.levels, states), capacity);
    }
    return demand;
  };
  return fit_in_memory(demand_at, chain.boundary(), nodes, memory_allowed(options, capacity),
                       offers_for(Trouble::kTooLittleMemory, chain.kind(), options.engine));
}

Problem problem_for(const Options& options, Backend& backend, Operator& op, Index dimension) {
  Problem problem;
  problem.backend = &backend;
  problem.op = &op;
  problem.dimension = dimension;
  problem.levels = static_cast<int>(std::min<Index>(options.levels, dimension));
  problem.tolerance = options.tolerance;
  problem.seed = options.seed;
  problem.progress = options.progress;
  problem.cancelled = options.cancelled;
  return problem;
}

Eigenvalues solve(const Chain& chain, int nodes, const Options& options, Backend& backend,
                  const Extras& extras) {
  const Forecast planned = forecast(chain, nodes, options, backend, extras);
  Eigenvalues found = rules_of(options.engine, chain.boundary())
                          .solve({chain, nodes, options, backend, extras, planned.vectors});
  // Each engine rounds x₁ and x₂ in its own way, if only in extended precision.
  for (Eigenvalue& level : found.levels)
    level.error += energy_shift(chain, nodes, level.value, 2 * LDBL_EPSILON);
  add_input_errors(chain, nodes, found);
  return found;
}

void add_input_errors(const Chain& chain, int nodes, Eigenvalues& found) {
  for (Eigenvalue& level : found.levels)
    level.input_error = energy_shift(chain, nodes, level.value, DBL_EPSILON / 2);
  if (!found.repeated) return;
  for (RepeatedLevel& level : *found.repeated)
    level.energy.error += energy_shift(chain, nodes, level.energy.value, DBL_EPSILON);
}

double stated_error(const Eigenvalue& level) {
  return level.error + level.input_error +
         DBL_EPSILON / 2 * static_cast<double>(std::abs(level.value));
}

}  // namespace robin
