#include "conformal/extrapolate.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace robin {
namespace {

/// An error is this many standard deviations, since real series have heavier tails than ours.
constexpr double kSafety = 3;
/// Three such errors still tell the levels of a tower apart.
constexpr double kResolvedError = 0.1;
/// With fewer sizes, too little of a path can be checked against the rest.
constexpr int kFewestFollowed = 4;

/// The series may hold for only so many of the largest sizes.
constexpr int kShortestWindow = 6;
/// To be trusted, a smaller size has to be predicted to about this fraction of its step.
constexpr double kStrayFraction = 0.005;
/// The last size of a window may fit and yet be tainted, as by the tail of a bound state.
constexpr double kTaintedOdds = 0.2;
/// Within so many lengths, corrections that are no powers can mimic a term of the series, and so
/// spoil a limit of many digits. Such sizes are left out where ample others remain.
constexpr double kLengthsToSettle = 1.5;
constexpr std::size_t kAmpleSizes = 9;

/// [k]: the log of the density of the sizes after number k, if the series does not reach them.
std::vector<double> stray_evidence(std::span<const Sample> sizes) {
  const auto step = [&](std::size_t k) {
    return k == 0 ? 0 : static_cast<double>(std::abs(sizes[k].value - sizes[k - 1].value));
  };
  std::vector<double> logs(sizes.size());
  for (std::size_t k = sizes.size() - 1; k > 0; --k) {
    const double scale = std::max(step(k), step(k - 1)) + sizes[k].noise + 1e-16;
    logs[k - 1] = logs[k] - std::log(kStrayFraction * scale);
  }
  return logs;
}

}  // namespace

// Averages over the shapes of the series, and over how far down it holds.
Estimate estimate_limit(std::span<const Sample> samples, Corrections corrections,
                        std::span<const Shape> shapes) {
  std::vector<Sample> sizes(samples.rbegin(), samples.rend());
  sizes.resize(std::min<std::size_t>(sizes.size(), RandomSeries::kMostSizes));
  while (sizes.size() > kAmpleSizes && sizes.back().nodes < kLengthsToSettle * corrections.length)
    sizes.pop_back();
  const auto count = static_cast<int>(sizes.size());
  const std::vector<double> stray = stray_evidence(sizes);
  std::vector<Estimate> limits;
  std::vector<double> evidence;
  for (const Shape shape : shapes) {
    const RandomSeries series(sizes, corrections, shape);
    RandomSeries::Belief belief;
    for (int k = 1; k < count && shape.radius <= 1.5 * (sizes[k].nodes + shape.shift); ++k) {
      const Estimate before = series.limit(belief);
      series.observe(belief, static_cast<double>(sizes[k].value - sizes[0].value));
      if (k + 1 < std::min(count, kShortestWindow)) continue;
      limits.push_back(series.limit(belief));
      evidence.push_back(series.log_evidence(belief) + stray[k]);
      if (k < kFewestSizes) continue;
      limits.push_back(before);
      evidence.push_back(evidence.back() + std::log(kTaintedOdds));
    }
  }
  Estimate limit = mixture(limits, evidence);
  limit.value += sizes[0].value;
  return limit;
}

Estimate estimate_limit(std::span<const Sample> samples, Corrections corrections) {
  const auto read = samples.last(std::min<std::size_t>(samples.size(), RandomSeries::kMostSizes));
  // The shift and the radius are some nodes, or lengths, however large the sizes are.
  const double least = std::min(read.front().nodes, 12);
  const double most =
      std::min<double>({1.0 * read.back().nodes, 24 + 2 * corrections.length, 1000});
  return estimate_limit(
      samples, corrections,
      with_split_shapes(
          shape_grid({-0.75 * least, -0.4 * least, 0, 0.5, 1, 2, 4, 8, 16, 32, 100},
                     {0.025, 0.05, 0.08, 0.12, 0.17, 0.23, 0.3, 0.4, 0.5, 0.65, 0.8}, most),
          corrections));
}

Limit judged(Estimate estimate, std::span<const Sample> samples, Corrections corrections) {
  const auto value = static_cast<double>(estimate.value);
  const double error = kSafety * estimate.deviation + DBL_EPSILON * std::abs(value);
  if (!std::isfinite(value + error)) return {0, DBL_MAX, 0, Doubt::kWideError};
  Limit limit{value, error, static_cast<int>(std::lround(estimate.terms))};
  if (samples.back().nodes < corrections.length) {
    // Here the values can lie on a plateau that gives no hint of what is to come.
    limit.doubt = Doubt::kNotAsymptotic;
  } else if (samples.size() < kFewestFollowed) {
    limit.doubt = Doubt::kNotFollowed;
  } else if (std::ranges::any_of(samples.last(kFewestFollowed), &Sample::is_complex)) {
    limit.doubt = Doubt::kComplex;
  } else if (error > kResolvedError) {
    limit.doubt = Doubt::kWideError;
  }
  return limit;
}

void widen(Limit& limit, double error) {
  limit.error += error;
  if (limit.resolved() && !(limit.error <= kResolvedError)) limit.doubt = Doubt::kWideError;
}

std::optional<Limit> extrapolate(std::span<const Sample> samples, Corrections corrections) {
  if (samples.size() < kFewestSizes) return std::nullopt;
  return judged(estimate_limit(samples, corrections), samples, corrections);
}

const char* name_of(Doubt doubt) {
  if (doubt == Doubt::kNotAsymptotic) return "not asymptotic";
  if (doubt == Doubt::kComplex) return "complex";
  return doubt == Doubt::kNotFollowed ? "not followed" : "error too wide";
}

}  // namespace robin
