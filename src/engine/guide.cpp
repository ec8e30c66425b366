#include "engine/guide.hpp"

#include "bethe/routes.hpp"

namespace robin {
namespace {

constexpr Index kFewestGuidedStates = 5000;
/// Of the width of the spectrum. A root at a lower level would magnify the rounding of floats too
/// much.
constexpr double kNarrowestGap = 2e-4;
/// The levels of a tower are nearly evenly spaced, so the third grade begins at more than this
/// share of the last spacing above the second.
constexpr double kShareOfSpacing = 0.85;

/// The one Robin part that holds all the levels, if there is one and the sector is large enough.
std::optional<RobinPart> part_worth_solving(const Chain& chain, int nodes) {
  const std::vector<RobinPart> parts = chain.boundary().robin_parts();
  if (parts.size() != 1 || chain.boundary().dimension(nodes) < kFewestGuidedStates)
    return std::nullopt;
  return parts[0];
}

/// Whether the ground state of the whole Robin sector, at `energy`, is left in the difference.
bool keeps_ground_state(const RobinPart& part, int nodes, double energy, double margin) {
  if (!part.removed || !boundary_of(*part.removed)->has_states(nodes)) return true;
  const auto lowest = rough_energy(boundary_of(*part.removed)->bethe_chain(nodes), {});
  return lowest && *lowest > energy + margin;
}

}  // namespace

// −H is the chain at π − λ with the opposite fields, so its ground state is the highest level.
double top_of_spectrum(const Chain& chain, int nodes, Interval bounds) {
  constexpr double kLoosestBound = 0.3;  // of the width
  constexpr double kMargin = 1e-4;       // for the error of the level
  const auto part = part_worth_solving(chain, nodes);
  if (!part) return bounds.high;
  const SpinChain spins = boundary_of(part->whole)->spin_form(nodes);
  const SpinChain mirrored{kPi - spins.lambda, -spins.x1, -spins.x2, nodes, spins.ones};
  if (!has_isolated_ground_state(mirrored.terms())) return bounds.high;  // paths could swap
  const auto lowest = rough_energy(BetheChain(mirrored), {});
  if (!lowest || -*lowest < bounds.high - kLoosestBound * bounds.width()) return bounds.high;
  return std::min(bounds.high, kMargin * bounds.width() - *lowest);
}

std::optional<Guide> guide_for(const Chain& chain, int nodes) {
  const Boundary& boundary = chain.boundary();
  const auto part = part_worth_solving(chain, nodes);
  const bool has_own_equations = boundary.has_bethe_equations() && !boundary.has_robin_parts();
  if (!part && !(has_own_equations && boundary.dimension(nodes) >= kFewestGuidedStates))
    return std::nullopt;
  const BetheChain equations =
      part ? boundary_of(part->whole)->bethe_chain(nodes) : boundary.bethe_chain(nodes);
  std::vector<Partition> states{{}, {1}, {2}, {1, 1}};
  if (equations.has_further_towers()) states.push_back(kSecondTower);
  std::vector<double> levels;
  for (const Partition& state : states) {
    const auto level = rough_energy(equations, state);
    if (!level) return std::nullopt;
    levels.push_back(*level);
  }
  const double unknown = equations.has_further_towers()
                             ? levels.back() + kShareOfSpacing * (levels[1] - levels[0])
                             : HUGE_VAL;
  std::ranges::sort(levels);
  const Interval bounds = boundary.bounds(nodes, 0).range;
  const Interval rest{std::min(unknown, levels[2] + kShareOfSpacing * (levels[2] - levels[1])),
                      top_of_spectrum(chain, nodes, bounds)};
  const double narrowest = kNarrowestGap * bounds.width();
  if (levels[1] - levels[0] < narrowest || !(rest.width() > 0) ||
      (part && !keeps_ground_state(*part, nodes, levels[0], narrowest)))
    return std::nullopt;
  while (levels.size() > 3 && levels.back() > rest.low) levels.pop_back();
  return Guide{levels, rest};
}

}  // namespace robin
