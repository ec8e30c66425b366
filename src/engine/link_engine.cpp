// Arnoldi on the link states of one Robin edge, within the bounds of the spin form.
#include "engine/matrix_engine.hpp"
#include "engine/pilot.hpp"
#include "engine/spectrum_bounds.hpp"
#include "engine/warm_start.hpp"
#include "model/terms.hpp"

namespace robin {
namespace {

class LinkEngine final : public LinkStateEngine {
 public:
  Eigenvalues solve(const Solve& solve) const override {
    const Chain& chain = solve.chain;
    const auto guess = guess_levels(solve);
    const double ceiling =
        may_hide_ground_state(chain, solve.nodes) ? variational_ceiling(solve) : HUGE_VAL;
    return on_link_states(solve, [&](LoadedProblem& loaded, const LinkLayout& layout) {
      loaded.bound_by_spin_form(solve);
      Problem& problem = loaded.problem;
      problem.guess = guess;
      problem.ceiling = ceiling;
      if (guess && has_warm_start(chain, layout)) {
        problem.warm_start = [&](Basis room) {
          grow_ground_state(chain, layout, solve.extras.side, problem, *loaded.floats, room);
        };
      }
      return arnoldi(problem);
    });
  }

 private:
  /// A huge field or an oblique basis leaves floats too few digits to start from.
  bool uses_floats(const Chain& chain, int nodes, const Options& options,
                   const Extras& extras) const override {
    return MatrixEngine::uses_floats(chain, nodes, options, extras) &&
           spectrum_bands(spin_terms(chain, nodes)).empty() && !may_hide_ground_state(chain, nodes);
  }
};

}  // namespace

const EngineRules& link_engine() {
  static const LinkEngine engine;
  return engine;
}

}  // namespace robin
