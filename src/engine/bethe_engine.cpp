// Levels from the Bethe ansatz, at sizes that no vector could hold.
#include <fmt/format.h>

#include <algorithm>
#include <cfloat>

#include "bethe/ladder.hpp"
#include "bethe/real_equations.hpp"
#include "bethe/real_roots.hpp"
#include "engine/engines.hpp"
#include "kernels/cpu/host_limits.hpp"
#include "model/rounding.hpp"

namespace robin {
namespace {

/// Complex roots take an elimination of order N/2 for each step, which here lasts seconds.
constexpr int kMostNodesOfComplexRoots = 4096;
constexpr int kMostBetheLevels = 10'000;
/// An extrapolation reads no more. Smaller sizes would cost much, since their grades overlap.
constexpr std::size_t kSizesOfTowers = 12;
/// Many levels are found in stages that double from here, so that a stop keeps the lower ones.
constexpr int kFirstStage = 24;

[[noreturn]] void refuse(const std::string& reason, const Message& remedy) {
  throw EngineRefusal("engine", fmt::format("the Bethe engine {}", reason), remedy);
}

Message other_engines(const Solve& solve) {
  return engines_where([&](const EngineRow& row) {
    return row.id != Engine::kBethe && row.serves(solve.chain.boundary());
  });
}

void require_complex_roots(int nodes) {
  if (nodes <= kMostNodesOfComplexRoots) return;
  refuse(fmt::format("needs complex roots for this job, and N = {} is too large for those", nodes),
         fmt::format("take N up to {}", kMostNodesOfComplexRoots));
}

std::vector<int> rungs_up_to(int smallest, int largest) {
  std::vector<int> sizes;
  for (int nodes = smallest; is_well_below(nodes, largest); nodes = next_rung(nodes))
    sizes.push_back(nodes);
  sizes.push_back(largest);
  return sizes;
}

bool has_real_roots(const Boundary& boundary, int nodes) {
  return BetheEquations(boundary.bethe_chain(nodes)).has_known_pattern();
}

/// Repeated levels at a root of unity, and roots near a pole, can have far fewer digits.
Eigenvalues with_verdict(Eigenvalues found, const Solve& solve) {
  constexpr double kUsualExcess = 100;  // of an error over the tolerance and the energy's rounding
  for (int j = 0; j < std::min<Index>(solve.options.levels, std::ssize(found.levels)); ++j) {
    const Eigenvalue& level = found.levels[j];
    const double rounding = DBL_EPSILON * static_cast<double>(std::abs(level.real())) +
                            energy_shift(solve.chain, solve.nodes, level.real(), DBL_EPSILON);
    if (level.error > kUsualExcess * (solve.options.tolerance + rounding))
      found.ill_conditioned = true;
  }
  return found;
}

Eigenvalues levels_of_complex_roots(const Solve& solve) {
  require_complex_roots(solve.nodes);
  SequenceState alone;
  SequenceState& sequence_state =
      solve.request.sequence_state ? *solve.request.sequence_state : alone;
  if (!sequence_state.state.has_value())
    sequence_state.state = Ladder(solve.chain.boundary(), solve.options.levels);
  std::erase_if(sequence_state.sizes_ahead, [&](int nodes) {
    return nodes <= solve.nodes || nodes > kMostNodesOfComplexRoots;
  });
  auto& ladder = std::any_cast<Ladder&>(sequence_state.state);
  Options part = solve.options;
  const auto climb = [&](int from, int to) -> const GradeSearch& {
    part.progress = [&, from, to](double fraction) {
      if (solve.options.progress)
        solve.options.progress(std::lerp(from, to, fraction) / solve.options.levels);
    };
    ladder.want(to);
    return ladder.climb_to(solve.nodes, sequence_state.sizes_ahead, part);
  };
  int finished = 0;
  for (int levels = kFirstStage; solve.request.on_lowest && 2 * levels <= solve.options.levels;
       levels *= 2) {
    const GradeSearch& stage = climb(std::exchange(finished, levels), levels);
    if (!stage.failure().empty()) continue;
    Eigenvalues lowest = with_verdict(stage.levels(), solve);
    lowest.levels.resize(
        solve.chain.boundary().levels_at(solve.nodes, levels));  // any further ones may skip some
    solve.request.on_lowest(std::move(lowest));
  }
  const GradeSearch& search = climb(finished, solve.options.levels);
  if (search.failure().empty()) return with_verdict(search.levels(), solve);
  refuse(fmt::format("{} at N = {}", search.failure(), solve.nodes),
         solve.nodes <= kMaxNodes
             ? "ask for fewer " + mention("levels") + ", or use " + other_engines(solve)
             : "ask for fewer " + mention("levels") + ", or try another size");
}

class BetheEngine final : public EngineRules {
 public:
  void check_size(const Boundary& boundary, int nodes) const override {
    boundary.require_states(nodes);
    const int most = row_of(Engine::kBethe).most_nodes;
    if (nodes <= most) return;
    throw InvalidInput("N", fmt::format("N = {} is too large", nodes),
                       fmt::format("the Bethe engine goes up to {}", most));
  }
  void check_levels(const Boundary& boundary, int nodes, int levels) const override {
    if (boundary.levels_at(nodes, levels) > kMostBetheLevels) {
      refuse(fmt::format("gives at most {} levels", kMostBetheLevels),
             "ask for fewer " + mention("levels"));
    }
    if (levels > 1 || !has_real_roots(boundary, nodes)) require_complex_roots(nodes);
  }

  const char* offer(Trouble trouble) const override {
    if (trouble == Trouble::kTooManyNodes) return "gives the lowest energies at hundreds of nodes";
    return trouble == Trouble::kTooLittleMemory ? "finds the energies in almost no memory"
                                                : nullptr;
  }

  /// A long sequence has the rungs of the ladder. Those do not depend on where it ends, so a longer
  /// run can reuse a shorter one.
  std::vector<int> sequence(const Boundary& boundary, Parity parity, int max_nodes,
                            int levels) const override {
    const int usual = levels > 1 ? 256 : 2048;
    const int smallest = boundary.smallest_size(parity);
    if (max_nodes == 0) max_nodes = std::max({usual, std::min(8 * smallest, 4 * usual), smallest});
    const int largest = parity_of(max_nodes) == parity ? max_nodes : max_nodes - 1;
    std::vector<int> sizes = largest <= std::max(64, 4 * smallest) ? every_size(smallest, largest)
                                                                   : rungs_up_to(smallest, largest);
    if (levels > 1 && sizes.size() > kSizesOfTowers)
      sizes.erase(sizes.begin(), sizes.end() - kSizesOfTowers);
    return sizes;
  }

  Demand demand(const Boundary& boundary, int nodes, const Options& options,
                const Capacity& /*capacity*/) const override {
    const double roots = nodes / 2.0;
    const double pairs = roots * roots;
    if (options.levels == 1 && has_real_roots(boundary, nodes))
      return {{0, 0, false}, 0, kProgramBytes + 16 * pairs, 1e-3 + 2e-5 * nodes + 3e-7 * pairs};
    const int levels = boundary.levels_at(nodes, options.levels);
    const double states = states_for_levels(levels);
    // At the first rung, each state takes a whole route.
    const double first_roots =
        std::min<double>(roots, 1.15 * fewest_roots_to_grow(std::min(levels, kMostBetheLevels)));
    const double at_once = std::min<double>(cpu::threads_or_default(options.threads), 2 * states);
    // Each thread holds up to three Jacobians, and the ladder the roots of each of its rungs.
    return {
        {0, 0, false},
        0,
        kProgramBytes + 48 * pairs * at_once + states * (1e4 + 300 * roots),
        states * (5e-4 + 7e-6 * first_roots * first_roots + 4e-7 * pairs + 2e-9 * pairs * roots)};
  }

  Eigenvalues solve(const Solve& solve) const override {
    const BetheChain chain = solve.chain.boundary().bethe_chain(solve.nodes);
    std::optional<Eigenvalues> ground = ground_state_of_real_roots(chain, solve.options);
    if (ground) ground->levels[0].label = Partition();
    if (ground && solve.options.levels == 1) return *ground;
    Eigenvalues found = levels_of_complex_roots(solve);
    if (!ground) return found;
    // The two ways share no code, and the real roots have more digits.
    const Eigenvalue& finer = ground->levels[0];
    if (std::abs(finer.real() - found.levels[0].real()) > finer.error + found.levels[0].error) {
      refuse(fmt::format("found two different ground states at N = {}", solve.nodes),
             "use " + other_engines(solve));
    }
    found.levels[0] = finer;
    return found;
  }
};

}  // namespace

const EngineRules& bethe_engine() {
  static const BetheEngine engine;
  return engine;
}

}  // namespace robin
