#include "engine/matrix_engine.hpp"

#include "engine/operators.hpp"
#include "engine/solve.hpp"
#include "model/terms.hpp"

namespace robin {
namespace {

/// Vectors of up to this size add little to the program, so a solve in floats keeps all that
/// doubles could use.
constexpr double kSmallVectorBytes = 1e5;

}  // namespace

void MatrixEngine::check_size(const Boundary& boundary, int nodes) const {
  require_words(boundary, nodes, offers_for(Trouble::kTooManyNodes, boundary.kind(), id_));
}

std::vector<int> MatrixEngine::sequence(const Boundary& boundary, Parity parity,
                                        int max_nodes) const {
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

Demand MatrixEngine::demand(const Boundary& boundary, int nodes, const Options& options,
                            const Capacity& capacity) const {
  const Index dimension = *boundary.dimension(nodes);
  Room room = arnoldi_room(dimension, options.levels);
  if (!room.dense && options.precision == Precision::kAuto && options.levels == 1)
    room.least = kFewestVectors;
  const auto levels = static_cast<double>(std::min<Index>(options.levels, dimension));
  return demand_with(room, nodes * (7 + 3 * levels), boundary, nodes, capacity);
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

void MatrixEngine::adjust(Demand& demand, const Chain& chain, int nodes, const Options& options,
                          const Extras& extras, const Capacity& /*capacity*/) const {
  if (options.levels == 1 && demand.vector_bytes > kSmallVectorBytes &&
      uses_floats(chain, nodes, options, extras))
    demand.room.best = kBestVectorsForFloats;
}

bool MatrixEngine::uses_floats(const Chain& chain, int nodes, const Options& options,
                               const Extras& extras) const {
  return options.precision == Precision::kAuto && !extras.rough &&
         !arnoldi_room(*chain.boundary().dimension(nodes), options.levels).dense;
}

int MatrixEngine::settled_cut(const Solve& solve, int proposed) {
  Checkpoint* checkpoint = solve.extras.checkpoint;
  return checkpoint != nullptr ? checkpoint->settle_layout(proposed) : proposed;
}

LoadedProblem::LoadedProblem(const Solve& solve, BlockedPlan plan, SpectrumBounds bounds,
                             bool in_floats_too)
    : floats(in_floats_too ? solve.backend.in_floats() : nullptr),
      float_op(floats ? floats->load(plan) : nullptr),
      op(solve.backend.load(std::move(plan))),
      problem(problem_for(solve.options, solve.backend, *op,
                          *solve.chain.boundary().dimension(solve.nodes))) {
  if (floats) problem.floats = {floats.get(), float_op.get()};
  problem.rough = solve.extras.rough;
  problem.vectors = solve.vectors;
  problem.checkpoint = solve.extras.checkpoint;
  problem.bounds = bounds.range;
  problem.bands = std::move(bounds.bands);
  problem.rounding = bounds.rounding;
}

}  // namespace robin
