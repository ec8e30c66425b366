// Arnoldi on the link states of two Robin edges, whose levels may be complex (docs/method.md).
#include "engine/matrix_engine.hpp"
#include "engine/pilot.hpp"
#include "engine/spectrum_bounds.hpp"
#include "model/terms.hpp"
#include "solver/dense.hpp"

namespace robin {
namespace {

/// After so many, a search that still cannot vouch for its levels is called unconverged.
constexpr int kMostAttempts = 4;
/// In conformal weight.
constexpr double kCrowdedGap = 0.05;

/// Of the same parity, and with so few states that a dense solve costs nothing.
int few_nodes(int nodes) { return std::min(nodes, 6 - nodes % 2); }

/// By ascending real part.
std::vector<std::complex<double>> all_levels(const Chain& chain, int nodes) {
  const LinkTerms terms = balanced(hamiltonian_terms(chain, nodes), chain);
  Matrix matrix(1 << nodes, 1 << nodes);
  for (int word = 0; word < matrix.rows; ++word) {
    for_each_image(terms, word, [&](Word image, double weight) {
      matrix(static_cast<int>(image), word) += weight;
    });
  }
  return eigen_system(matrix, Order::kAscending, false).values;
}

/// Whether a second level has nearly the lowest weight, as in a pair or a cell. One vector alone
/// cannot show how sensitive such a ground state is.
bool has_crowded_ground_state(const Chain& chain, int nodes) {
  const auto levels = all_levels(chain, few_nodes(nodes));
  return (levels[1] - levels[0]).real() * few_nodes(nodes) < kCrowdedGap * kPi * chain.velocity();
}

/// A short chain has what the edges add. Each further node adds the bulk energy at the bottom, and
/// at the top minus that of π − λ, since −e_j are the generators there.
Interval estimated_real_parts(const Chain& chain, int nodes, int attempt) {
  const int few = few_nodes(nodes);
  const auto levels = all_levels(chain, few);
  const auto bulk = [&](double lambda) {
    return (nodes - few) *
           static_cast<double>(exact_energies(Chain({lambda, 0, 0, -lambda / 2})).bulk);
  };
  const double lambda = chain.sector().lambda;
  const Interval scaled{levels.front().real() + bulk(lambda),
                        levels.back().real() - bulk(static_cast<double>(kPi) - lambda)};
  const double margin = (0.5 + 0.04 * scaled.width()) * (1 + attempt * attempt);
  return {scaled.low - margin, scaled.high + margin};
}

class TwoEdgeEngine final : public LinkStateEngine {
 public:
  Demand demand(const Seam& seam, int nodes, const Options& options,
                const Capacity& capacity) const override {
    return searching_demand(seam, nodes, with_spares(options.levels), capacity);
  }

  void adjust(Demand& demand, const Chain& chain, int nodes, const Options& options,
              const Extras& extras, const Capacity& capacity) const override {
    demand =
        searching_demand(chain.seam(), nodes, searched(chain, nodes, options, extras), capacity);
    const Room room = demand.room;
    LinkStateEngine::adjust(demand, chain, nodes, options, extras, capacity);
    demand.room = room;  // floats would take fewer, but a pair or a cell needs these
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
    const bool is_crowded = options.levels == 1 && has_crowded_ground_state(chain, nodes);
    const int first = with_spares(is_crowded ? 2 : options.levels);
    return first + (3 + first / 2) * extras.attempt * extras.attempt;
  }

  static Demand searching_demand(const Seam& seam, int nodes, int levels,
                                 const Capacity& capacity) {
    const Index dimension = *seam.dimension(nodes);
    Room room = arnoldi_room(dimension, levels);
    if (!room.dense)
      room.least = std::max<Index>(room.least, std::min<Index>(room.best, levels + 12));
    const auto found = static_cast<double>(std::min<Index>(levels, dimension));
    return demand_with(room, nodes * (9 + 4 * found), seam, nodes, capacity);
  }

  Eigenvalues search(const Solve& solve) const {
    Options wider = solve.options;
    wider.levels = searched(solve.chain, solve.nodes, solve.options, solve.extras);
    const auto guess =
        guess_levels({solve.chain, solve.nodes, wider, solve.backend, solve.extras, 0});
    return on_link_states(solve, [&](LoadedProblem& loaded, const LinkLayout& /*layout*/) {
      Problem& problem = loaded.problem;
      problem.reported_of_complex = problem.levels;
      problem.levels = static_cast<int>(std::min<Index>(wider.levels, problem.dimension));
      problem.bounds = estimated_real_parts(solve.chain, solve.nodes, solve.extras.attempt);
      problem.guess = guess;
      problem.is_last_search = solve.extras.attempt + 1 == kMostAttempts;
      return arnoldi(problem);
    });
  }

  /// Only a ground state has a use for them, and not with a huge field.
  bool uses_floats(const Chain& chain, int nodes, const Options& options,
                   const Extras& extras) const override {
    return MatrixEngine::uses_floats(chain, nodes, options, extras) &&
           searched(chain, nodes, options, extras) == 1 &&
           robin_norm(balanced(hamiltonian_terms(chain, nodes), chain)) <= nodes;
  }
};

}  // namespace

const EngineRules& two_edge_engine() {
  static const TwoEdgeEngine engine;
  return engine;
}

}  // namespace robin
