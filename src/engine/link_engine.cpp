// Arnoldi on link states: on Hᵀ, which is the cheaper, unless right eigenvectors are wanted.
#include "engine/matrix_engine.hpp"
#include "engine/pilot.hpp"
#include "engine/spectrum_bounds.hpp"
#include "engine/warm_start.hpp"
#include "model/terms.hpp"

namespace robin {
namespace {

class LinkEngine final : public MatrixEngine {
 public:
  void adjust(Demand& demand, const Chain& chain, int nodes, const Options& options,
              const Extras& extras, const Capacity& capacity) const override {
    MatrixEngine::adjust(demand, chain, nodes, options, extras, capacity);
    if (extras.side == VectorSide::kLeft) return;
    demand.other_bytes += untransposed_table_bytes(chain.seam(), nodes, capacity);
    demand.seconds *= 2;
  }

  BlockedPlan plan(const Chain& chain, int nodes, VectorSide side,
                   const Capacity& capacity) const override {
    const LinkTerms terms = hamiltonian_terms(chain, nodes);
    return plan_for(side, terms, link_layout(terms, capacity));
  }

  Eigenvalues solve(const Solve& solve) const override {
    const Chain& chain = solve.chain;
    const VectorSide side = solve.extras.side;
    const auto guess = guess_levels(solve);
    const double ceiling =
        may_hide_ground_state(chain, solve.nodes) ? variational_ceiling(solve) : HUGE_VAL;
    const LinkTerms terms = balanced(hamiltonian_terms(chain, solve.nodes), chain);
    const LinkLayout layout(solve.nodes, terms.magnetization,
                            settled_cut(solve, link_layout(terms, solve.backend).left_nodes()));
    LoadedProblem loaded(solve, plan_for(side, terms, layout), MatrixEngine::uses_floats(solve));
    Problem& problem = loaded.problem;
    problem.guess = guess;
    problem.ceiling = ceiling;
    problem.norm = robin_norm(terms);
    if (guess && has_warm_start(chain, layout)) {
      problem.warm_start = [&](Basis room) {
        grow_ground_state(chain, layout, side, problem, *loaded.floats, room);
      };
    }
    if (const PartReader& read = solve.extras.on_eigenvector) {
      problem.on_vector = [&](int /*level*/, Vector vector) {
        read_in_word_order(terms, layout, side, solve.backend, vector, read);
      };
    }
    return arnoldi(problem);
  }

 private:
  /// An oblique basis leaves floats too few digits as well.
  bool uses_floats(const Chain& chain, int nodes, const Options& options,
                   const Extras& extras) const override {
    return MatrixEngine::uses_floats(chain, nodes, options, extras) &&
           !may_hide_ground_state(chain, nodes);
  }
};

}  // namespace

const EngineRules& link_engine() {
  static const LinkEngine engine;
  return engine;
}

}  // namespace robin
