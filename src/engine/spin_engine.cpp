// The symmetric spin form: three-term Lanczos for the energy of the ground state, and Arnoldi for
// more levels or for vectors.
#include "engine/guide.hpp"
#include "engine/matrix_engine.hpp"
#include "engine/operators.hpp"
#include "engine/pilot.hpp"
#include "engine/search_plan.hpp"
#include "model/terms.hpp"
#include "solver/lanczos.hpp"
#include "vectors/eigenvectors.hpp"

namespace robin {
namespace {

/// Orthonormal eigenvectors, whose two sides are the same.
void hand_out(const VectorReader& reader, const Problem& problem, const Solution& solution,
              const VectorRequest& request) {
  const auto count = static_cast<int>(solution.found.levels.size());
  const std::vector<EigenPair> pairs =
      eigenpairs(solution.subspace.projected, Order::kAscending, true);
  std::vector<double> rotation;
  std::vector<BasisColumn> columns;
  for (int j = 0; j < count; ++j) {
    rotation.insert(rotation.end(), pairs[j].vector.begin(), pairs[j].vector.end());
    columns.push_back(
        {.value = static_cast<double>(solution.found.levels[j].real()), .real_part = j});
  }
  const VectorSet room = problem.room;
  problem.backend->rotate(room.first(solution.subspace.projected.rows), rotation, count);
  Eigenvectors vectors(reader, VectorSide::kRight, room.first(count), columns);
  vectors.normalise();
  const Vector scratch = problem.backend->reuse(room.slice(count, 1), room.size)[0];
  request.on_description(vectors.describe({vectors.residual(*problem.op, scratch)}));
  for (const VectorSide side : {VectorSide::kRight, VectorSide::kLeft}) {
    if (request.only == VectorSide::kBoth || request.only.value_or(VectorSide::kLeft) == side)
      vectors.read([&](std::span<const double> part) { request.on_part(side, part); });
  }
}

class SpinEngine final : public MatrixEngine {
 public:
  SpinEngine() : MatrixEngine(Engine::kSpin) {}

  const char* offer(Trouble trouble) const override {
    if (trouble == Trouble::kIllConditioned) return "is always well conditioned";
    return trouble == Trouble::kTooLittleMemory ? "finds a ground state in two thirds of the memory"
                                                : nullptr;
  }

  Demand demand(const Boundary& boundary, int nodes, const Options& options,
                const Capacity& capacity) const override {
    if (!uses_lanczos(boundary, nodes, options, {}))
      return demand_of_arnoldi(boundary, nodes, options, capacity);
    return demand_with({kLanczosVectors, kLanczosVectors, false}, 3.0 * nodes, boundary, nodes,
                       capacity);
  }

  Demand demand_of_solve(const Chain& chain, int nodes, const Options& options,
                         const SolveRequest& request, const Capacity& capacity) const override {
    Demand whole = request.passes_vectors()
                       ? demand_of_arnoldi(chain.boundary(), nodes, options, capacity)
                       : demand(chain.boundary(), nodes, options, capacity);
    const Index dimension = *chain.boundary().dimension(nodes);
    if (request.passes_vectors() && options.levels == 1 &&
        allows_floats(dimension, options, request))
      whole.room = shrunk_for_floats(whole.room, dimension);
    hold_to_checkpoint(whole, request);
    return whole;
  }

  BlockedPlan plan(const Chain& chain, int nodes, VectorSide /*side*/,
                   const Capacity& capacity) const override {
    const SpinTerms terms = spin_terms(chain, nodes);
    return spin_plan(terms, spin_layout(terms, capacity), capacity.threads());
  }

  Eigenvalues solve(const Solve& solve) const override {
    const SolveRequest& request = solve.request;
    const bool by_lanczos =
        uses_lanczos(solve.chain.boundary(), solve.nodes, solve.options, request);
    const Index dimension = *solve.chain.boundary().dimension(solve.nodes);
    const bool is_single = solve.options.levels == 1;
    const auto guess = by_lanczos ? std::nullopt : guess_levels(solve);
    const SpinTerms terms = spin_terms(solve.chain, solve.nodes);
    const SpinLayout layout(solve.nodes, terms.ones,
                            settled_cut(solve, spin_layout(terms, solve.backend).left_nodes()));
    const SpectrumBounds bounds = spectrum_bounds(terms);
    const bool floats_serve =
        bounds.bands.empty() && allows_floats(dimension, solve.options, request);
    const auto guide =
        floats_serve && is_single ? guide_for(solve.chain, solve.nodes) : std::nullopt;
    const bool in_floats = floats_serve && (!by_lanczos || guide || request.checkpoint != nullptr);
    const Storage room = solve.backend.allocate(dimension, solve.vectors);
    LoadedProblem loaded(solve, plan_with_rules(terms, layout, solve.backend.threads()), bounds,
                         in_floats, room.vectors);
    loaded.problem.prior.kind = SpectrumKind::kSymmetric;
    loaded.problem.prior.guess = guess;
    loaded.problem.prior.guide = guide;
    if (by_lanczos)
      return lanczos(loaded.problem, *loaded.ops.doubles, has_isolated_ground_state(terms));

    const VectorReader reader(terms, layout, solve.backend);
    loaded.problem.goal.wants_vectors = request.vectors.has_value();
    if (!request.start.empty()) loaded.start_from(reader.as_the_solver_has(request.start));
    const Solution solution = arnoldi(loaded.problem);
    if (request.vectors) hand_out(reader, loaded.problem, solution, *request.vectors);
    return solution.found;
  }

 private:
  /// Lanczos keeps no eigenvector, and its error bound needs a start that holds the second level.
  static bool uses_lanczos(const Boundary& boundary, int nodes, const Options& options,
                           const SolveRequest& request) {
    return options.levels == 1 && !request.passes_vectors() &&
           !arnoldi_room(*boundary.dimension(nodes), 1).dense;
  }

  static Demand demand_of_arnoldi(const Boundary& boundary, int nodes, const Options& options,
                                  const Capacity& capacity) {
    const double levels = boundary.levels_at(nodes, options.levels);
    return demand_with(room_for_real_levels(*boundary.dimension(nodes), options),
                       nodes * (7 + 3 * levels), boundary, nodes, capacity);
  }
};

}  // namespace

const EngineRules& spin_engine() {
  static const SpinEngine engine;
  return engine;
}

}  // namespace robin
