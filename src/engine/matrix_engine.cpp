#include "engine/matrix_engine.hpp"

#include "engine/operators.hpp"
#include "engine/solve.hpp"
#include "model/terms.hpp"
#include "solver/safe_start.hpp"

namespace robin {

void MatrixEngine::check_size(const Boundary& boundary, int nodes) const {
  require_words(boundary, nodes, offers_for(Trouble::kTooManyNodes, boundary, id_));
}

std::vector<int> MatrixEngine::sequence(const Boundary& boundary, Parity parity, int max_nodes,
                                        int /*levels*/) const {
  constexpr std::int64_t kDefaultStates = 2'800'000;  // N = 24 in most sectors
  constexpr int kDefaultNodes = 36;
  constexpr int kDefaultSteps = 5;  // from the smallest size, so that a weight can be extrapolated
  const int smallest = boundary.smallest_size(parity);
  if (max_nodes != 0) return every_size(smallest, max_nodes);
  const int limit = std::min(kMaxNodes, std::max(kDefaultNodes, smallest + 2 * kDefaultSteps));
  int largest = smallest;
  while (largest + 2 <= limit && boundary.dimension(largest + 2) <= kDefaultStates) largest += 2;
  return every_size(smallest, largest);
}

Demand MatrixEngine::demand_with(Room room, double steps, const Boundary& boundary, int nodes,
                                 const Capacity& capacity) {
  const Index dimension = *boundary.dimension(nodes);
  const Division division = capacity.division();
  Demand demand =
      krylov_demand(room, division.share_of(dimension), table_bytes(boundary, nodes, capacity));
  demand.other_bytes += exchange_bytes(division, dimension);
  demand.seconds += 1.2e-8 * steps * static_cast<double>(dimension);
  return demand;
}

void MatrixEngine::hold_to_checkpoint(Demand& demand, const SolveRequest& request) {
  if (const auto saved = request.checkpoint != nullptr ? request.checkpoint->saved() : std::nullopt)
    demand.room.least = demand.room.best = saved->room;
}

bool allows_floats(Index dimension, const Options& options, const SolveRequest& request) {
  return options.precision == Precision::kAuto && !request.rough &&
         !arnoldi_room(dimension, options.levels).dense;
}

int settled_cut(const SolveContext& solve, int proposed) {
  Checkpoint* checkpoint = solve.request.checkpoint;
  return checkpoint != nullptr ? checkpoint->settle_layout(proposed) : proposed;
}

LoadedProblem::LoadedProblem(const SolveContext& solve, PlanWithRules plan, SpectrumBounds bounds,
                             bool in_floats_too, VectorSet room)
    : floats(in_floats_too ? solve.backend.in_floats() : nullptr),
      ops(load_checked(std::move(plan), solve.backend, floats.get(), room)),
      problem(problem_for(solve.options, solve.backend, *ops.doubles, room)) {
  if (floats) problem.floats = {floats.get(), ops.floats.get()};
  problem.goal.is_rough = solve.request.rough;
  problem.observers.checkpoint = solve.request.checkpoint;
  problem.prior.bounds = bounds.range;
  problem.prior.bands = std::move(bounds.bands);
  problem.prior.rounding = bounds.rounding;
  if (solve.request.on_loaded) solve.request.on_loaded();
}

void LoadedProblem::start_from(std::vector<double> guess) {
  start = safe_start(std::move(guess), problem);
  problem.start = start;
}

}  // namespace robin
