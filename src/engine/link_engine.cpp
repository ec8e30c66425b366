// Arnoldi on link states (docs/method.md): on Hᵀ, which is the cheaper, unless right eigenvectors
// are wanted.
#include "engine/link_solve.hpp"
#include "engine/matrix_engine.hpp"
#include "engine/operators.hpp"
#include "model/terms.hpp"

namespace robin {
namespace {

class LinkEngine final : public MatrixEngine {
 public:
  LinkEngine() : MatrixEngine(Engine::kLink) {}

  Demand demand(const Boundary& boundary, int nodes, const Options& options,
                const Capacity& capacity) const override {
    // Whether a complex ground state is crowded depends on the angles, and changes little.
    const bool is_crowded = options.levels == 1 && boundary.has_real_spectrum() &&
                            boundary.has_crowded_ground_state(nodes);
    const NextLevel next = is_crowded ? NextLevel::kSearched : NextLevel::kIgnored;
    return demand_for({boundary.has_real_spectrum(), *boundary.dimension(nodes), options, next},
                      boundary, nodes, capacity);
  }

  Demand demand_of_solve(const Chain& chain, int nodes, const Options& options,
                         const SolveRequest& request, const Capacity& capacity) const override {
    const LinkModel model = link_model(chain, nodes);
    const SearchPlan plan = search_plan_for(model, options, request);
    Demand demand = demand_for(plan, chain.boundary(), nodes, capacity);
    if (request.rough) demand.room = plan.room(0);
    const Index best = demand.room.best;
    hold_to_checkpoint(demand, request);
    if (plan.searches() > 1) demand.room.best = std::max(demand.room.best, best);
    if (request.side == VectorSide::kLeft) return demand;
    demand.other_bytes += untransposed_table_bytes(chain.boundary(), nodes, capacity);
    demand.seconds *= 1.2;
    if (request.side == VectorSide::kBoth) add_left_side(demand, plan, request);
    return demand;
  }

  BlockedPlan plan(const Chain& chain, int nodes, VectorSide side,
                   const Capacity& capacity) const override {
    const LinkTerms terms = hamiltonian_terms(chain, nodes);
    return plan_for(side, terms, link_layout(terms, capacity), capacity.threads());
  }

  Eigenvalues solve(const Solve& solve) const override {
    return solve_on_link_states(link_model(solve.chain, solve.nodes), solve);
  }

 private:
  /// The time and the least memory are those of the first search, which is usually the only one.
  /// The best memory has room for the second, and for the widest if that costs little.
  static Demand demand_for(const SearchPlan& plan, const Boundary& boundary, int nodes,
                           const Capacity& capacity) {
    constexpr double kLittleMemory = 32 << 20;
    const double levels = plan.levels(0);
    const double steps = nodes * (plan.searches() == 1 ? 7 + 3 * levels : 9 + 4 * levels);
    Demand demand = demand_with(plan.room(0), steps, boundary, nodes, capacity);
    if (plan.searches() == 1 || demand.room.dense) return demand;
    const double affordable = demand.bytes(demand.room.best) + kLittleMemory;
    for (int search = 1; search < plan.searches(); ++search) {
      const Index best = plan.room(search).best;
      if (search == 1 || demand.bytes(best) <= affordable) demand.room.best = best;
    }
    return demand;
  }

  static void add_left_side(Demand& demand, const SearchPlan& plan, const SolveRequest& request) {
    constexpr double kShareOfAPilot = 1.0 / 32;  // which then runs beside the storage
    const Index kept = request.checkpoint != nullptr ? request.checkpoint->finished().vectors : 0;
    demand.other_bytes +=
        kShareOfAPilot * static_cast<double>(demand.room.best) * demand.vector_bytes;
    demand.room.best += std::max(kept, plan.vectors_for_pairing());
    demand.room.least += kept > 0 ? kept : plan.vectors_for_pairing();
    demand.seconds *= 1.8;
  }
};

}  // namespace

const EngineRules& link_engine() {
  static const LinkEngine engine;
  return engine;
}

}  // namespace robin
