// The numbers here affect only the time of a solve, and were found by trial.
#include "solver/steering.hpp"

#include <cmath>

namespace robin {
namespace {

/// A level with a smaller filtered value counts as damped.
constexpr double kAmplified = 1.05;
/// A cut that is placed by the spread of the wanted levels lies at this multiple of it.
constexpr double kAboveSpread = 1.1;
/// A filter cannot part levels that are closer than this share of their band, at any sane degree.
constexpr double kFinestShare = 1e-4;

std::vector<Interval> bands_of(const Problem& problem) {
  const Interval bounds = *problem.prior.bounds;
  std::vector<Interval> bands = problem.prior.bands;
  if (bands.empty()) return {bounds};
  bands.front().low = std::max(bands.front().low, bounds.low);
  bands.back().high = std::min(bands.back().high, bounds.high);
  return bands;
}

/// Where the wanted levels are taken to end in a band of which nothing is known.
double first_quarter(Interval band) { return band.low + band.width() / 4; }

/// Doubles the reach, but goes only half way to the end of the band, until little of that is left.
double raised(const std::vector<Interval>& bands, double cut, double reach) {
  constexpr double kLittle = 1.0 / 8;
  for (const Interval band : bands) {
    if (cut <= band.low) return first_quarter(band);
    if (band.high == bands.back().high || band.high - cut > kLittle * band.width())
      return std::min(cut + reach, (cut + band.high) / 2);
  }
  return cut;
}

}  // namespace

bool is_credible(const RitzValues& ritz) {
  constexpr double kRelativeResidual = 0.01;
  return ritz.schur.values[0].imag() == 0 &&
         std::abs(ritz.residuals[0]) < kRelativeResidual * (ritz.filtered(0) - 1);
}

const char* name_of(Retuning::Reason reason) {
  constexpr const char* kNames[] = {"the cut is too low", "the gain is too high",
                                    "the cut is too high", "the residual has stalled"};
  return kNames[reason];
}

/// An observation, in terms of the operator's own levels.
struct Steering::Reading {
  const Observation& seen;
  int degree;
  double cut;
  double lowest;
  double spread;  // of the levels that should be undamped
  double reach;
  bool damps_wanted_levels;
};

Steering::Reading Steering::read(const Filter& filter, const Observation& seen) const {
  // After a stall, a value below this is only a transient of the damped levels.
  constexpr double kTransient = 2.5;
  constexpr double kLeastReach = 1.0 / 64;  // of the band, while no level has shown
  const int levels = problem_.goal.levels;
  const std::vector<double>& filtered = seen.filtered;
  const auto undamped = std::min<std::size_t>(levels + undamped_levels(levels), filtered.size());
  const double cut = filter.damped.low;
  const double lowest = filter.level_of(filtered[0]);
  const bool shows_none = filtered[0] < (seen.has_stalled ? kTransient : kAmplified);
  const Interval band = bands_of(problem_)[0];
  return {.seen = seen,
          .degree = filter.degree,
          .cut = cut,
          .lowest = lowest,
          .spread = filter.level_of(filtered[undamped - 1]) - lowest,
          .reach = shows_none ? std::max(cut - band.low, kLeastReach * band.width()) : cut - lowest,
          .damps_wanted_levels = shows_none || filtered[levels - 1] < kAmplified};
}

std::optional<Retuning> Steering::retuned(const Filter& filter, const Observation& seen) const {
  using Policy = std::optional<Filter> (Steering::*)(const Reading&) const;
  const std::pair<Retuning::Reason, Policy> policies[] = {
      {Retuning::kCutTooLow, &Steering::raise_cut},
      {Retuning::kGainTooHigh, &Steering::lower_gain},
      {Retuning::kCutTooHigh, &Steering::lower_cut},
      {Retuning::kStalled, &Steering::raise_degree}};
  const Reading now = read(filter, seen);
  for (const auto& [reason, policy] : policies) {
    const std::optional<Filter> better = (this->*policy)(now);
    if (!better) continue;
    if (better->degree == filter.degree && better->damped.low == filter.damped.low) break;
    return Retuning{reason, *better};
  }
  return std::nullopt;
}

std::optional<Filter> Steering::raise_cut(const Reading& now) const {
  const int iterations_to_surface =
      4 * problem_.goal.levels + 8;  // by which the undamped have shown
  if (!now.damps_wanted_levels ||
      !(now.seen.has_stalled || now.seen.iterations >= iterations_to_surface))
    return std::nullopt;
  return cut_at(raised(bands_of(problem_), now.cut, now.reach), now.cut - now.reach, usual_gain());
}

std::optional<Filter> Steering::lower_gain(const Reading& now) const {
  constexpr double kMostAmongSeveral = 1e3;  // the last level loses as many digits
  constexpr double kMostAlone = 1e10;
  if (!(now.degree > 1 &&
        now.seen.filtered[0] > (seeks_several() ? kMostAmongSeveral : kMostAlone)))
    return std::nullopt;
  return cut_at(now.cut, now.lowest, usual_gain());
}

std::optional<Filter> Steering::lower_cut(const Reading& now) const {
  constexpr double kNarrowSpread = 0.12;  // of the reach; a wider one does not pay for a new start
  constexpr double kLeastShare = 0.05;    // of the reach, that one retuning leaves
  constexpr int kHighDegree = 50;         // at which orthogonalisation costs nothing already
  const bool can_measure_spread =
      now.seen.may_lower_cut && capacity_ > 2 && !now.damps_wanted_levels;
  if (!(can_measure_spread && now.spread < kNarrowSpread * now.reach && now.degree < kHighDegree))
    return std::nullopt;
  return cut_at(now.lowest + std::max(kAboveSpread * now.spread, kLeastShare * now.reach),
                now.lowest, usual_gain());
}

// The Ritz values may be spurious. A higher degree parts the levels whatever they are: first by
// more gain, and then by a lower cut.
std::optional<Filter> Steering::raise_degree(const Reading& now) const {
  constexpr double kLeastGain = 2;
  constexpr double kShorterReach = 0.25;
  constexpr double kHardlyShorter = 0.7;
  const double ample_gain =
      seeks_several() ? 3 : 9;  // twice this stays within `lower_gain`'s limit
  if (!now.seen.has_stalled || now.damps_wanted_levels) return std::nullopt;
  const double gain = std::log(2 * now.seen.filtered[0]);
  if (gain < ample_gain) return cut_at(now.cut, now.lowest, 2 * std::max(gain, kLeastGain));
  const double reach =
      std::max(kShorterReach * now.reach, seeks_several() ? kAboveSpread * now.spread : 0);
  if (reach > kHardlyShorter * now.reach) return std::nullopt;
  return cut_at(now.lowest + reach, now.lowest, gain);
}

// The gain balances steps against orthogonalisation. With several levels, the rounding of the most
// amplified one also limits the accuracy of the least.
double Steering::usual_gain() const {
  constexpr double kSeveral = 5;
  constexpr double kSeveralInFloats = 6;
  constexpr double kGroundState = 3.3;
  constexpr double kGroundStateInFloats = 2.3;
  if (seeks_several()) return in_floats_ ? kSeveralInFloats : kSeveral;
  const double for_a_small_basis = 2.0 / capacity_;
  return (in_floats_ ? kGroundStateInFloats : kGroundState) + for_a_small_basis;
}

Filter Steering::cut_at(double cut, double lowest, double gain) const {
  // Shares of a band that stay on each side of the cut, so that neither side is empty.
  constexpr double kLeastBelow = 1e-7;
  constexpr double kLeastAbove = 1e-3;
  std::vector<Interval> bands = bands_of(problem_);
  const double floor = bands[0].low;
  cut = std::clamp(cut, floor + kLeastBelow * bands[0].width(),
                   bands.back().high - kLeastAbove * bands.back().width());
  std::erase_if(bands, [&](Interval band) { return band.high <= cut; });
  bands[0].low = std::max(bands[0].low, cut);
  return Filter::with_gain(bands, lowest, gain, floor);
}

// The reach is a multiple of the width of the guess. Arnoldi itself removes the few levels that a
// high cut leaves undamped. A small basis cannot, so its cut comes down to the second level.
Filter Steering::first() const {
  constexpr double kSeveral = 1.2;
  constexpr double kGroundState = 1.4;
  constexpr double kMoreInFloats = 1.5;  // they stop half way, and so gain less from a low cut
  const double what_the_basis_removes = 0.25 + 0.15 * capacity_;
  const double multiple = seeks_several() ? kSeveral
                                          : (in_floats_ ? kMoreInFloats : 1) *
                                                std::min(kGroundState, what_the_basis_removes);
  const Interval band = bands_of(problem_)[0];
  const Interval wanted = problem_.prior.guess.value_or(Interval{band.low, first_quarter(band)});
  return cut_at(
      std::max(wanted.low + multiple * wanted.width(), band.low + kFinestShare * band.width()),
      std::max(wanted.low, band.low), usual_gain());
}

std::optional<Filter> Steering::separating(double lowest, double other) const {
  constexpr double kMoreGain = 3;  // since the start holds the lower level only faintly
  if (other - lowest < kFinestShare * bands_of(problem_)[0].width()) return std::nullopt;
  return cut_at(other, lowest, kMoreGain * usual_gain());
}

Filter Steering::gentler(const Filter& filter, double lowest) const {
  return cut_at(filter.damped.low, lowest, usual_gain() / 2);
}

}  // namespace robin
