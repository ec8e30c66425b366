#include "engine/matrix_engine.hpp"

#include <cfloat>

#include "engine/operators.hpp"
#include "engine/solve.hpp"
#include "engine/spectrum_bounds.hpp"
#include "model/terms.hpp"

namespace robin {
namespace {

/// Vectors of up to this size add little to the program, so a solve in floats keeps all that
/// doubles could use.
constexpr double kSmallVectorBytes = 1e5;

}  // namespace

void MatrixEngine::check_size(const Seam& seam, int nodes) const { require_words(seam, nodes); }

Demand MatrixEngine::demand(const Seam& seam, int nodes, const Options& options,
                            const Capacity& capacity) const {
  const Index dimension = *seam.dimension(nodes);
  Room room = arnoldi_room(dimension, options.levels);
  if (!room.dense && options.precision == Precision::kAuto && options.levels == 1)
    room.least = kFewestVectors;
  const auto levels = static_cast<double>(std::min<Index>(options.levels, dimension));
  return demand_with(room, nodes * (7 + 3 * levels), seam, nodes, capacity);
}

Demand MatrixEngine::demand_with(Room room, double steps, const Seam& seam, int nodes,
                                 const Capacity& capacity) {
  const Index dimension = *seam.dimension(nodes);
  const Division division = capacity.division();
  Demand demand =
      krylov_demand(room, division.share_of(dimension), table_bytes(seam, nodes, capacity));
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
         !arnoldi_room(*chain.seam().dimension(nodes), options.levels).dense;
}

int MatrixEngine::settled_cut(const Solve& solve, int proposed) {
  Checkpoint* checkpoint = solve.extras.checkpoint;
  return checkpoint != nullptr ? checkpoint->settle_layout(proposed) : proposed;
}

void LinkStateEngine::adjust(Demand& demand, const Chain& chain, int nodes, const Options& options,
                             const Extras& extras, const Capacity& capacity) const {
  MatrixEngine::adjust(demand, chain, nodes, options, extras, capacity);
  if (extras.side == VectorSide::kLeft) return;
  demand.other_bytes += untransposed_table_bytes(chain.seam(), nodes, capacity);
  demand.seconds *= 2;
}

BlockedPlan LinkStateEngine::plan(const Chain& chain, int nodes, VectorSide side,
                                  const Capacity& capacity) const {
  const LinkTerms terms = hamiltonian_terms(chain, nodes);
  return plan_for(side, terms, link_layout(terms, capacity));
}

Eigenvalues LinkStateEngine::on_link_states(
    const Solve& solve,
    const std::function<Eigenvalues(LoadedProblem&, const LinkLayout&)>& finish) const {
  const VectorSide side = solve.extras.side;
  const LinkTerms terms = balanced(hamiltonian_terms(solve.chain, solve.nodes), solve.chain);
  const LinkLayout layout(solve.nodes, terms.magnetization,
                          settled_cut(solve, link_layout(terms, solve.backend).left_nodes()));
  LoadedProblem loaded(solve, plan_for(side, terms, layout), uses_floats(solve));
  loaded.problem.norm = robin_norm(terms);
  loaded.problem.wants_structure = solve.extras.wants_structure;
  if (const PartReader& read = solve.extras.on_eigenvector) {
    loaded.problem.on_vector = [&](int /*level*/, Vector vector) {
      read_in_word_order(terms, layout, side, solve.backend, vector, read);
    };
  }
  return finish(loaded, layout);
}

LoadedProblem::LoadedProblem(const Solve& solve, BlockedPlan plan, bool in_floats_too)
    : floats(in_floats_too ? solve.backend.in_floats() : nullptr),
      float_op(floats ? floats->load(plan) : nullptr),
      op(solve.backend.load(std::move(plan))),
      problem(problem_for(solve.options, solve.backend, *op,
                          *solve.chain.seam().dimension(solve.nodes))) {
  if (floats) problem.floats = {floats.get(), float_op.get()};
  problem.rough = solve.extras.rough;
  problem.vectors = solve.vectors;
  problem.checkpoint = solve.extras.checkpoint;
}

void LoadedProblem::bound_by_spin_form(const Solve& solve) {
  const int nodes = solve.nodes;
  const SpinTerms spin = spin_terms(solve.chain, nodes);
  problem.bounds = spectrum_bounds(spin);
  problem.bands = spectrum_bands(spin);
  // A row has at most N + 2 terms, and no more in absolute value than the second factor.
  problem.rounding = (nodes + 2) * DBL_EPSILON / 2 *
                     (nodes * (1 + std::abs(spin.wall_energy)) + std::abs(spin.first_field) +
                      std::abs(spin.last_field));
}

}  // namespace robin
