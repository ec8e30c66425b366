// The symmetric spin form: three-term Lanczos for the ground state, and Arnoldi for more.
#include "engine/matrix_engine.hpp"
#include "engine/operators.hpp"
#include "engine/pilot.hpp"
#include "model/terms.hpp"
#include "solver/lanczos.hpp"

namespace robin {
namespace {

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
    if (!uses_lanczos(boundary, nodes, options))
      return MatrixEngine::demand(boundary, nodes, options, capacity);
    return demand_with({kLanczosVectors, kLanczosVectors, false}, 3.0 * nodes, boundary, nodes,
                       capacity);
  }

  BlockedPlan plan(const Chain& chain, int nodes, VectorSide /*side*/,
                   const Capacity& capacity) const override {
    const SpinTerms terms = spin_terms(chain, nodes);
    return spin_plan(terms, spin_layout(terms, capacity));
  }

  Eigenvalues solve(const Solve& solve) const override {
    const bool by_lanczos = uses_lanczos(solve.chain.boundary(), solve.nodes, solve.options);
    const auto guess = by_lanczos ? std::nullopt : guess_levels(solve);
    const SpinTerms terms = spin_terms(solve.chain, solve.nodes);
    const SpinLayout layout(solve.nodes, terms.ones,
                            settled_cut(solve, spin_layout(terms, solve.backend).left_nodes()));
    LoadedProblem loaded(solve, spin_plan(terms, layout), spectrum_bounds(terms),
                         MatrixEngine::uses_floats(solve));
    loaded.problem.symmetric = true;
    loaded.problem.guess = guess;
    return by_lanczos ? lanczos(loaded.problem, *loaded.op, has_isolated_ground_state(terms))
                      : arnoldi(loaded.problem);
  }

 private:
  static bool uses_lanczos(const Boundary& boundary, int nodes, const Options& options) {
    return options.levels == 1 && !arnoldi_room(*boundary.dimension(nodes), 1).dense;
  }

  bool uses_floats(const Chain& chain, int nodes, const Options& options,
                   const Extras& extras) const override {
    return !uses_lanczos(chain.boundary(), nodes, options) &&
           MatrixEngine::uses_floats(chain, nodes, options, extras) &&
           spectrum_bands(spin_terms(chain, nodes)).empty();
  }
};

}  // namespace

const EngineRules& spin_engine() {
  static const SpinEngine engine;
  return engine;
}

}  // namespace robin
