#include "engine/pilot.hpp"

#include "model/energies.hpp"
#include "solver/steering.hpp"
#include "solver/supervisor.hpp"

namespace robin {
namespace {

/// A solve that was saved in floats may yet have to start in doubles.
bool has_started_in_doubles(const Solve& target) {
  const Checkpoint* checkpoint = target.request.checkpoint;
  return checkpoint != nullptr && checkpoint->saved() && is_in_doubles(checkpoint->saved()->stage);
}

Options pilot_options(const Solve& target) {
  Options options = target.options;
  options.progress = nullptr;
  options.max_memory = 0;
  options.cancelled = [&target] {
    return should_abandon(target.options.cancelled, target.request.checkpoint);
  };
  return options;
}

/// Levels at one size, carried to another by the 1/N law.
Interval rescaled(const ExactEnergies& exact, Interval levels, int from, int to) {
  const auto moved = [&](double energy) {
    return static_cast<double>(exact.extensive(to) + (energy - exact.extensive(from)) * from / to);
  };
  return {moved(levels.low), moved(levels.high)};
}

}  // namespace

// A smaller size of the sequence costs a few percent as much, and its levels, rescaled by the 1/N
// law, say where the filter should cut.
std::optional<Interval> guess_levels(const Solve& target) {
  const Chain& chain = target.chain;
  const int nodes = target.nodes;
  Options options = pilot_options(target);
  int smaller = nodes - 6;
  // A ground state's filter leaves several levels undamped, so a cruder guess does as well.
  const int smallest = std::max(2, nodes - (options.levels == 1 ? 10 : 8));
  const Index enough = options.levels == 1 ? 600 : 100 * (Index{options.levels} + 10);
  while (smaller > smallest && chain.boundary().dimension(smaller - 2) > enough) smaller -= 2;
  if (has_started_in_doubles(target) || smaller < 1 ||
      chain.boundary().dimension(smaller) < 20 * (Index{options.levels} + 10))
    return std::nullopt;
  options.levels += undamped_levels(options.levels) + 1;
  options.tolerance = 5e-2 * static_cast<double>(chain.velocity()) / nodes;
  const auto levels = solve(chain, smaller, options, target.backend, {.rough = true}).levels;
  const Interval found{static_cast<double>(levels.front().real()),
                       static_cast<double>(levels.back().real())};
  return rescaled(exact_energies(chain), found, smaller, nodes);
}

// In the symmetric spin form, no Ritz value lies below the ground state.
double variational_bound(const Solve& target) {
  if (has_started_in_doubles(target) || target.request.rough) return HUGE_VAL;
  Options options = pilot_options(target);
  options.engine = Engine::kSpin;
  options.levels = 1;
  try {
    const Eigenvalue level = solve(target.chain, target.nodes, options, target.backend).levels[0];
    return static_cast<double>(level.real()) + level.error;
  } catch (const EngineRefusal&) {
    return HUGE_VAL;
  }
}

}  // namespace robin
