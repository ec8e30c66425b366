#include "engine/guide.hpp"

#include "engine/bethe/routes.hpp"

namespace robin {
namespace {

constexpr Index kFewestGuidedStates = 5000;
/// Of the width of the spectrum. A root at a lower level would magnify the rounding of floats too
/// much.
constexpr double kNarrowestGap = 2e-4;
/// The levels of a tower are nearly evenly spaced, so the third grade begins at more than this
/// share of the last spacing above the second.
constexpr double kShareOfSpacing = 0.85;

bool is_worth_guiding(const Chain& chain, int nodes) {
  return chain.kind().has_spin_form && chain.boundary().dimension(nodes) >= kFewestGuidedStates;
}

}  // namespace

// −H is the chain at π − λ with the opposite fields, so its ground state is the highest level.
double top_of_spectrum(const Chain& chain, int nodes, Interval bounds) {
  constexpr double kLoosestBound = 0.3;  // of the width
  constexpr double kMargin = 1e-4;       // for the error of the level
  if (!is_worth_guiding(chain, nodes)) return bounds.high;
  const SpinChain spins = chain.boundary().spin_form(nodes);
  const SpinChain mirrored{kPi - spins.lambda, -spins.x1, -spins.x2, nodes, spins.ones};
  if (!has_isolated_ground_state(mirrored.terms())) return bounds.high;  // paths could swap
  const auto lowest = rough_energy(BetheChain(mirrored), {});
  if (!lowest || -*lowest < bounds.high - kLoosestBound * bounds.width()) return bounds.high;
  return std::min(bounds.high, kMargin * bounds.width() - *lowest);
}

std::optional<Guide> guide_for(const Chain& chain, int nodes) {
  if (!is_worth_guiding(chain, nodes)) return std::nullopt;
  const SpinChain spins = chain.boundary().spin_form(nodes);
  std::vector<double> levels;
  for (const Partition& partition : {Partition(), {1}, {2}, {1, 1}}) {
    const auto level = rough_energy(BetheChain(spins), partition);
    if (!level) return std::nullopt;
    levels.push_back(*level);
  }
  std::ranges::sort(levels);
  const Interval bounds = spectrum_bounds(spins.terms()).range;
  const Interval rest{levels[2] + kShareOfSpacing * (levels[2] - levels[1]),
                      top_of_spectrum(chain, nodes, bounds)};
  if (levels[1] - levels[0] < kNarrowestGap * bounds.width() || !(rest.width() > 0))
    return std::nullopt;
  if (levels[3] > rest.low) levels.pop_back();
  return Guide{levels, rest};
}

}  // namespace robin
