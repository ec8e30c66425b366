// Arnoldi on link states (docs/method.md): on Hᵀ, which is the cheaper, unless right eigenvectors
// are wanted.
#include "engine/matrix_engine.hpp"
#include "engine/pilot.hpp"
#include "engine/warm_start.hpp"
#include "model/terms.hpp"

namespace robin {
namespace {

constexpr int kMostAttempts = 4;

class LinkEngine final : public MatrixEngine {
 public:
  LinkEngine() : MatrixEngine(Engine::kLink) {}

  Demand demand(const Boundary& boundary, int nodes, const Options& options,
                const Capacity& capacity) const override {
    if (boundary.kind().has_real_spectrum)
      return MatrixEngine::demand(boundary, nodes, options, capacity);
    return searching_demand(boundary, nodes, with_spares(options.levels), capacity);
  }

  void adjust(Demand& demand, const Chain& chain, int nodes, const Options& options,
              const Extras& extras, const Capacity& capacity) const override {
    if (chain.kind().has_real_spectrum) {
      MatrixEngine::adjust(demand, chain, nodes, options, extras, capacity);
    } else {
      demand = searching_demand(chain.boundary(), nodes, searched(chain, nodes, options, extras),
                                capacity);
    }
    if (extras.side == VectorSide::kLeft) return;
    demand.other_bytes += untransposed_table_bytes(chain.boundary(), nodes, capacity);
    demand.seconds *= 2;
  }

  BlockedPlan plan(const Chain& chain, int nodes, VectorSide side,
                   const Capacity& capacity) const override {
    const LinkTerms terms = hamiltonian_terms(chain, nodes);
    return plan_for(side, terms, link_layout(terms, capacity));
  }

  Eigenvalues solve(const Solve& solve) const override {
    Eigenvalues found = search(solve);
    if (!found.is_incomplete || solve.extras.rough) return found;
    if (solve.extras.attempt + 1 == kMostAttempts) {
      for (Eigenvalue& level : found.levels) level.converged = false;
      return found;
    }
    Extras again = solve.extras;
    ++again.attempt;
    again.checkpoint = nullptr;  // which holds the first search
    Options quietly = solve.options;
    quietly.progress = nullptr;
    const int vectors = forecast(solve.chain, solve.nodes, quietly, solve.backend, again).vectors;
    Eigenvalues wider =
        this->solve({solve.chain, solve.nodes, quietly, solve.backend, again, vectors});
    wider.steps += found.steps;
    wider.float_steps += found.float_steps;
    return wider;
  }

 private:
  /// A level far from the real axis is amplified as much as a lower one, so some are to spare.
  static int with_spares(int levels) {
    const int wanted = std::min(levels, 1 << 24);
    return wanted + (wanted > 1 ? 2 + wanted / 8 : 0);
  }

  static int searched(const Chain& chain, int nodes, const Options& options, const Extras& extras) {
    if (chain.kind().has_real_spectrum) return options.levels;
    const bool is_crowded = options.levels == 1 && chain.boundary().has_crowded_ground_state(nodes);
    const int first = with_spares(is_crowded ? 2 : options.levels);
    return first + (3 + first / 2) * extras.attempt * extras.attempt;
  }

  static Demand searching_demand(const Boundary& boundary, int nodes, int levels,
                                 const Capacity& capacity) {
    const Index dimension = *boundary.dimension(nodes);
    Room room = arnoldi_room(dimension, levels);
    if (!room.dense)
      room.least = std::max<Index>(room.least, std::min<Index>(room.best, levels + 12));
    const auto found = static_cast<double>(std::min<Index>(levels, dimension));
    return demand_with(room, nodes * (9 + 4 * found), boundary, nodes, capacity);
  }

  Eigenvalues search(const Solve& solve) const {
    const Chain& chain = solve.chain;
    const Boundary& boundary = chain.boundary();
    const VectorSide side = solve.extras.side;
    Options wider = solve.options;
    wider.levels = searched(chain, solve.nodes, solve.options, solve.extras);
    const auto guess = guess_levels({chain, solve.nodes, wider, solve.backend, solve.extras, 0});
    const double ceiling =
        boundary.may_hide_ground_state(solve.nodes) ? variational_ceiling(solve) : HUGE_VAL;
    const LinkTerms terms = balanced(hamiltonian_terms(chain, solve.nodes), chain);
    const LinkLayout layout(terms,
                            settled_cut(solve, link_layout(terms, solve.backend).left_nodes()));
    LoadedProblem loaded(solve, plan_for(side, terms, layout),
                         boundary.bounds(solve.nodes, solve.extras.attempt),
                         MatrixEngine::uses_floats(solve));
    Problem& problem = loaded.problem;
    problem.norm = edge_norm(terms);
    problem.wants_structure = solve.extras.wants_structure;
    if (const PartReader& read = solve.extras.on_eigenvector) {
      problem.on_vector = [&](int /*level*/, Vector vector) {
        read_in_word_order(terms, layout, side, solve.backend, vector, read);
      };
    }
    if (!chain.kind().has_real_spectrum) problem.reported_of_complex = problem.levels;
    problem.levels = static_cast<int>(std::min<Index>(wider.levels, problem.dimension));
    problem.is_last_search = solve.extras.attempt + 1 == kMostAttempts;
    problem.guess = guess;
    problem.ceiling = ceiling;
    if (guess && has_warm_start(chain, layout)) {
      problem.warm_start = [&](Basis room) {
        grow_ground_state(chain, layout, side, problem, *loaded.floats, room);
      };
    }
    return arnoldi(problem);
  }

  /// Among complex levels, only a ground state has a use for them.
  bool uses_floats(const Chain& chain, int nodes, const Options& options,
                   const Extras& extras) const override {
    return MatrixEngine::uses_floats(chain, nodes, options, extras) &&
           (chain.kind().has_real_spectrum || searched(chain, nodes, options, extras) == 1) &&
           chain.boundary().suits_floats(nodes);
  }
};

}  // namespace

const EngineRules& link_engine() {
  static const LinkEngine engine;
  return engine;
}

}  // namespace robin
