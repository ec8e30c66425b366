#include "solver/steering.hpp"

#include <cmath>

namespace robin {
namespace {

/// A level with a smaller image under the filter counts as damped.
constexpr double kAmplified = 1.05;

std::vector<Interval> bands_of(const Problem& problem) {
  std::vector<Interval> bands = problem.bands;
  if (bands.empty()) return {*problem.bounds};
  bands.front().low = std::max(bands.front().low, problem.bounds->low);
  bands.back().high = std::min(bands.back().high, problem.bounds->high);
  return bands;
}

}  // namespace

// The gain balances steps against orthogonalisation. With several levels, the rounding of the most
// amplified one also limits the accuracy of the least.
double Steering::usual_gain() const {
  if (problem_.levels > 1) return problem_.floats ? 6 : 5;
  return (in_floats_ ? 2.3 : 3.3) + 2.0 / capacity_;
}

Filter Steering::cut_at(double cut, double lowest, double gain) const {
  std::vector<Interval> bands = bands_of(problem_);
  const double floor = bands[0].low;
  cut = std::clamp(cut, floor + 1e-7 * bands[0].width(),
                   bands.back().high - 1e-3 * bands.back().width());
  std::erase_if(bands, [&](Interval band) { return band.high <= cut; });
  bands[0].low = std::max(bands[0].low, cut);
  return Filter::with_gain(bands, lowest, gain, floor);
}

/// Twice the reach, but only half way to the end of the band, until little of that is left.
double Steering::raised(double cut, double reach) const {
  const std::vector<Interval> bands = bands_of(problem_);
  for (const Interval band : bands) {
    if (cut <= band.low) return band.low + band.width() / 4;
    if (band.high == bands.back().high || band.high - cut > band.width() / 8)
      return std::min(cut + reach, (cut + band.high) / 2);
  }
  return cut;
}

Filter Steering::first() const {
  const Interval band = bands_of(problem_)[0];
  const Interval wanted = problem_.guess.value_or(Interval{band.low, band.low + band.width() / 4});
  // Arnoldi itself removes the few levels that a high cut leaves undamped. A small basis cannot,
  // so its cut comes down to the second level and its filter's degree goes up.
  // A search in floats stops half way, so it gains less from parting the lowest levels.
  const double stretch = problem_.levels > 1
                             ? (problem_.floats ? 1.05 : 1.2)
                             : (in_floats_ ? 1.5 : 1) * std::min(1.4, 0.25 + 0.15 * capacity_);
  return cut_at(std::max(wanted.low + stretch * wanted.width(), band.low + 1e-4 * band.width()),
                std::max(wanted.low, band.low), usual_gain());
}

std::optional<Filter> Steering::corrected(const Filter& filter, const Sighting& seen) const {
  const int levels = problem_.levels;
  const std::vector<double>& strengths = seen.strengths;
  const auto top = std::min<std::size_t>(levels + spare_levels(levels), strengths.size());
  const double cut = filter.damped.low;
  const double lowest = filter.level_of(strengths[0]);
  const double spread = filter.level_of(strengths[top - 1]) - lowest;
  // A faint gain that never leads anywhere is only a transient of the damped levels.
  const bool found_none = strengths[0] < (seen.stalled ? 2.5 : kAmplified);
  const bool starved = found_none || strengths[levels - 1] < kAmplified;
  const Interval band = bands_of(problem_)[0];
  const double reach = found_none ? std::max(cut - band.low, band.width() / 64) : cut - lowest;

  if (starved && (seen.stalled || seen.iterations >= 4 * levels + 8)) {
    return cut_at(raised(cut, reach), cut - reach, usual_gain());
  }
  if (filter.degree > 1 && strengths[0] > (levels > 1 ? 1e3 : 1e10)) {
    return cut_at(cut, lowest, usual_gain());
  }
  if (starved) return std::nullopt;
  if (seen.may_narrow && capacity_ > 2 && spread < 0.12 * reach && filter.degree < 50) {
    return cut_at(lowest + std::max(1.1 * spread, 0.05 * reach), lowest, usual_gain());
  }
  if (!seen.stalled) return std::nullopt;
  // The basis cannot part the undamped levels, and its Ritz values may be spurious. A higher
  // degree parts them whatever they are: first by more gain, and then by a lower cut.
  const double gain = std::log(2 * strengths[0]);
  if (gain < (levels > 1 ? 3 : 9)) return cut_at(cut, lowest, 2 * std::max(gain, 2.0));
  const double shorter = std::max(reach / 4, levels > 1 ? 1.1 * spread : 0);
  if (shorter > 0.7 * reach) return std::nullopt;
  return cut_at(lowest + shorter, lowest, gain);
}

std::optional<Filter> Steering::parting(double lowest, double other) const {
  if (other - lowest < 1e-4 * bands_of(problem_)[0].width()) return std::nullopt;
  return cut_at(other, lowest, 3 * usual_gain());
}

Filter Steering::gentler(const Filter& filter, double lowest) const {
  return cut_at(filter.damped.low, lowest, usual_gain() / 2);
}

}  // namespace robin
