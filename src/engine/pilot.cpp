#include "engine/pilot.hpp"

#include "engine/spectrum_bounds.hpp"
#include "model/terms.hpp"
#include "solver/steering.hpp"

namespace robin {
namespace {

/// A smaller size of the sequence costs a few percent as much, and its levels, rescaled by the
/// 1/N law, say where the filter should cut.
std::optional<Interval> guess_levels(const Chain& chain, int nodes, Options options,
                                     Backend& backend) {
  int smaller = nodes - 6;
  // A ground state's filter leaves several levels undamped, so a cruder guess does as well.
  while (options.levels == 1 && smaller > std::max(2, nodes - 10) &&
         chain.seam().dimension(smaller - 2) > 600)
    smaller -= 2;
  if (smaller < 1 || chain.seam().dimension(smaller) < 20 * (options.levels + 10))
    return std::nullopt;
  options.levels += spare_levels(options.levels) + 1;
  options.tolerance = 5e-2 * static_cast<double>(chain.velocity()) / nodes;
  const auto levels = solve(chain, smaller, options, backend, {.rough = true}).levels;
  const Interval found{static_cast<double>(levels.front().value),
                       static_cast<double>(levels.back().value)};
  return rescaled(exact_energies(chain), found, smaller, nodes);
}

/// In the symmetric spin form, no Ritz value lies below the ground state.
double variational_ceiling(const Chain& chain, int nodes, Options options, Backend& backend) {
  options.engine = Engine::kSpin;
  options.levels = 1;
  const Eigenvalue level = solve(chain, nodes, options, backend).levels[0];
  return static_cast<double>(level.value) + level.error;
}

}  // namespace

Interval rescaled(const ExactEnergies& exact, Interval levels, int from, int to) {
  const auto moved = [&](double energy) {
    return static_cast<double>(exact.extensive(to) + (energy - exact.extensive(from)) * from / to);
  };
  return {moved(levels.low), moved(levels.high)};
}

bool may_hide_ground_state(const Chain& chain, int nodes) {
  return !has_isolated_ground_state(spin_terms(chain, nodes)) ||
         robin_norm(balanced(hamiltonian_terms(chain, nodes), chain)) > 2 * nodes;
}

Hints scout(const Chain& chain, int nodes, Options options, Backend& backend,
            const Extras& extras) {
  options.progress = nullptr;
  options.max_memory = 0;
  if (extras.checkpoint != nullptr) options.cancelled = nullptr;  // nothing could be saved yet
  Hints hints{guess_levels(chain, nodes, options, backend)};
  if (options.engine == Engine::kLink && !extras.rough && may_hide_ground_state(chain, nodes))
    hints.ceiling = variational_ceiling(chain, nodes, options, backend);
  return hints;
}

}  // namespace robin
