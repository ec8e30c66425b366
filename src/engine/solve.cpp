#include "engine/solve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cfloat>

#include "engine/step_check.hpp"
#include "model/rounding.hpp"

namespace robin {
namespace {

/// An eigenbasis may be complex, and may take in the partner of its last level. A real spectrum has
/// a simple ground state.
double bytes_of_eigenvectors(const Chain& chain, int nodes, const Options& options,
                             const SolveRequest& request) {
  const auto states = static_cast<double>(*chain.boundary().dimension(nodes));
  const double levels = options.levels;
  const bool is_real = chain.boundary().has_real_spectrum();
  const double columns = std::min(is_real && levels == 1 ? 1 : levels + 1, states);
  return (is_real ? 8 : 16) *
         (request.vectors->only.value_or(request.side) == VectorSide::kBoth ? 2 : 1) * states *
         columns;
}

}  // namespace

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
                  const SolveRequest& request) {
  check_options(options);
  const EngineRules& rules = rules_of(options.engine, chain.boundary());
  rules.check_size(chain.boundary(), nodes);
  rules.check_levels(chain.boundary(), nodes, options.levels);
  if (request.on_pair && !row_of(options.engine).has_link_states) {
    throw InvalidInput(
        "engine",
        fmt::format("the {} engine has no eigenvectors on link states", name_of(options.engine)),
        "use " + engines_where(&EngineRow::has_link_states));
  }
  if (request.passes_vectors() && !rules.has_vectors()) {
    throw InvalidInput("engine",
                       fmt::format("the {} engine has no eigenvectors{}", name_of(options.engine),
                                   row_of(options.engine).uses_backend ? " on this boundary" : ""),
                       "use " + engines_where(&EngineRow::has_link_states));
  }
  const auto demand_at = [&](int size) {
    Demand demand = rules.demand_of_solve(chain, size, options, request, capacity);
    if (request.vectors && request.vectors->is_kept)
      demand.add_host_bytes(bytes_of_eigenvectors(chain, size, options, request), capacity);
    if (!request.start.empty())  // for its copy in the solver's order
      demand.add_host_bytes(8 * static_cast<double>(*chain.boundary().dimension(size)), capacity);
    return demand;
  };
  return fit_in_memory(demand_at, chain.boundary(), nodes, memory_allowed(options, capacity),
                       offers_for(Trouble::kTooLittleMemory, chain.boundary(), options.engine));
}

Problem problem_for(const Options& options, Backend& backend, Operator& op, VectorSet room) {
  Problem problem;
  problem.backend = &backend;
  problem.op = &op;
  problem.room = room;
  problem.goal.levels = static_cast<int>(std::min<Index>(options.levels, room.size));
  problem.goal.tolerance = options.tolerance;
  problem.seed = options.seed;
  problem.observers = {options.progress, options.cancelled, options.trace};
  return problem;
}

Options traced_as(const std::string& label, Options options) {
  if (options.trace)
    options.trace = [label, trace = options.trace](const std::string& line) {
      trace(label + ": " + line);
    };
  return options;
}

Eigenvalues solve(const Chain& chain, int nodes, const Options& given, Backend& backend,
                  const SolveRequest& request) try {
  const EngineRow& engine = row_of(given.engine);
  const Options options = traced_as(
      fmt::format("{}N = {}, {}", request.rough ? "pilot at " : "", nodes, engine.name), given);
  const Forecast planned = forecast(chain, nodes, options, backend, request);
  Eigenvalues found = rules_of(engine.id, chain.boundary())
                          .solve({{options, backend, request, planned.vectors}, chain, nodes});
  // Each engine rounds x₁ and x₂ in its own way, if only in extended precision.
  for (Eigenvalue& level : found.levels)
    level.error += energy_shift(chain, nodes, level.real(), 2 * LDBL_EPSILON);
  add_input_errors(chain, nodes, found);
  return found;
} catch (const DeviceFault&) {
  if (request.checkpoint != nullptr)
    request.checkpoint->rewind();  // for the CPU, which may take over
  throw;
}

void add_input_errors(const Chain& chain, int nodes, Eigenvalues& found) {
  for (Eigenvalue& level : found.levels) {
    level.input_error = energy_shift(chain, nodes, level.real(), DBL_EPSILON / 2);
    if (auto& same = level.repetition)
      same->error += energy_shift(chain, nodes, same->mean.real(), DBL_EPSILON);
  }
}

double stated_error(const Eigenvalue& level) {
  return level.error + level.input_error +
         DBL_EPSILON / 2 * static_cast<double>(std::abs(level.real()));
}

}  // namespace robin
