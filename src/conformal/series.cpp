#include "conformal/series.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace robin {
namespace {

constexpr int kHighestExponent = 24;
constexpr int kMostTerms = 70;
/// Exponents closer than this are near enough to meeting.
constexpr double kResonance = 0.3;
constexpr double kResonanceOfSeveral = 0.1;
/// Closer still, a derivative serves better than a difference, which would be all rounding.
constexpr double kConfluent = 1e-4;
/// At θ = 1 the power 1/Nⁿ comes with logⁿ N. Later ones are lost among the other terms.
constexpr std::size_t kHighestLogarithm = 4;
constexpr double kLastWithHigherLogarithms = 6.5;
/// The prior of σ: its usual value, which counts as much as this many observed terms.
constexpr double kUsualScale = 0.1;
constexpr double kScaleWeight = 1;
/// The stated error of a value is several times its typical one. The fit has a rounding of its own.
constexpr double kTypicalNoise = 0.3;
constexpr double kLeastNoise = 2e-16;

/// The prior odds that a level is one of two that split.
constexpr double kSplitOdds = 0.1;

using Row = std::vector<double>;

struct Power {
  double exponent;
  int i;
  int j;
};

std::vector<Power> leading_powers(double theta) {
  std::vector<Power> powers;
  for (int i = 0; i <= kHighestExponent; ++i) {
    for (int j = i == 0 ? 1 : 0; i + j * theta <= kHighestExponent && j <= kMostTerms; ++j)
      powers.push_back({i + j * theta, i, j});
  }
  std::ranges::sort(powers, {}, &Power::exponent);
  powers.resize(std::min<std::size_t>(powers.size(), kMostTerms));
  return powers;
}

/// Each power of x. As exponents meet, their coefficients diverge with alternating signs and leave
/// powers of a logarithm, so their divided differences are terms too.
Row terms_at(double x, double theta, std::span<const Power> powers, double fractional_share) {
  const long double logarithm = std::log(static_cast<long double>(x));
  const long double slow = std::exp(theta * logarithm);
  std::array<long double, kHighestExponent + 1> whole;
  std::array<long double, kMostTerms + 1> fractional;
  std::array<long double, kMostTerms> differences;  // [k] is over the exponents that end at k
  whole[0] = fractional[0] = 1;
  Row terms;
  terms.reserve(3 * powers.size());
  for (int most_i = 0, most_j = 0; const auto [exponent, i, j] : powers) {
    for (; most_i < i; ++most_i) whole[most_i + 1] = whole[most_i] * x;
    for (; most_j < j; ++most_j) fractional[most_j + 1] = fractional[most_j] * slow;
    const long double power = differences[terms.size()] = whole[i] * fractional[j];
    terms.push_back(static_cast<double>(power) * (j > 0 ? fractional_share : 1));
  }
  for (std::size_t order = 1; order <= kHighestLogarithm; ++order) {
    const double reach = order == 1 ? kResonance : kResonanceOfSeveral;
    for (std::size_t k = powers.size(); k-- > order;) {
      const double apart = powers[k].exponent - powers[k - order].exponent;
      if (apart >= reach || (order > 1 && powers[k].exponent >= kLastWithHigherLogarithms))
        continue;
      differences[k] = apart > kConfluent
                           ? (differences[k] - differences[k - 1]) / apart
                           : (differences[k] + differences[k - 1]) / 2 * logarithm / order;
      terms.push_back(static_cast<double>(differences[k]) * (1 - apart / reach) * fractional_share);
    }
  }
  return terms;
}

double dot(std::span<const double> a, std::span<const double> b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

/// y ← y − a·x.
void subtract(double a, const Row& x, Row& y) {
  for (std::size_t i = 0; i < x.size(); ++i) y[i] -= a * x[i];
}

/// log Γ(ν/2) (πν)^(−ν/2), from the normalisation of Student's distribution.
double log_student(double freedom) {
  return std::log(std::tgamma(freedom / 2)) - freedom / 2 * std::log(std::numbers::pi * freedom);
}

}  // namespace

std::vector<Shape> with_split_shapes(std::vector<Shape> shapes, Corrections corrections) {
  for (std::size_t i = corrections.may_split ? shapes.size() : 0; i-- > 0;)
    shapes.emplace_back(Shape(shapes[i])).is_split = true;
  return shapes;
}

std::vector<Shape> shape_grid(std::initializer_list<double> shifts,
                              std::initializer_list<double> ratios, double reach) {
  std::vector<Shape> shapes;
  for (const double shift : shifts) {
    for (const double ratio : ratios) shapes.push_back({shift, ratio * (reach + shift)});
  }
  return shapes;
}

// Every quantity is a row of weights on independent unit normals: the coefficients, then the noise
// of each value. Gram–Schmidt on the rows of y_k − y_0 conditions on them one by one, and keeps the
// digits that a covariance matrix would square away.
RandomSeries::RandomSeries(std::span<const Sample> sizes, Corrections corrections, Shape shape) {
  const auto theta = static_cast<double>(corrections.theta) / (shape.is_split ? 2 : 1);
  std::vector<Power> powers = leading_powers(theta);
  if (!corrections.has_first_order)
    std::erase_if(powers, [](Power power) { return power.i == 1 && power.j == 0; });
  const auto row_of = [&](std::size_t k) {
    Row row = terms_at(shape.radius / (sizes[k].nodes + shape.shift), theta, powers,
                       shape.fractional_share);
    if (corrections.is_over_nodes) {
      constexpr double kUsualWeight = 30;  // in units of σ, which is that of the corrections
      row.push_back(kUsualWeight);
      for (double& term : row) term /= sizes[k].nodes;
    }
    row.resize(row.size() + sizes.size());
    row[row.size() - sizes.size() + k] =
        std::max(kTypicalNoise * shape.noise_share * sizes[k].noise, kLeastNoise);
    return row;
  };
  const Row first = row_of(0);
  const std::size_t terms = first.size() - sizes.size();
  const auto signal_of = [&](const Row& row) { return std::span(row).first(terms); };
  const auto noise_of = [&](const Row& row) { return std::span(row).subspan(terms); };
  Row unknown = first;  // y_0 less the limit
  std::vector<Row> known;
  Stage stage;
  double log_deviations = 0;
  for (std::size_t k = 0; k < sizes.size(); ++k) {
    if (k > 0) {
      Row row = row_of(k);
      subtract(1, first, row);
      for (std::size_t i = 1; i < k; ++i) {
        stage.shares[i] = dot(known[i - 1], row);
        subtract(stage.shares[i], known[i - 1], row);
      }
      stage.deviation = std::sqrt(dot(row, row));
      for (double& weight : row) weight /= stage.deviation;
      stage.gain = -dot(row, unknown);
      subtract(-stage.gain, row, unknown);
      log_deviations += std::log(stage.deviation);
      stage.terms += dot(signal_of(row), signal_of(row));
      known.push_back(std::move(row));
    }
    stage.log_normaliser = log_student(kScaleWeight + stage.terms) - log_student(kScaleWeight) +
                           kScaleWeight * std::log(kUsualScale) - log_deviations +
                           (shape.is_split ? std::log(kSplitOdds) : 0);
    stage.tail = dot(signal_of(unknown), signal_of(unknown));
    stage.noise = dot(noise_of(unknown), noise_of(unknown));
    stages_.push_back(stage);
  }
}

double RandomSeries::predict(const Belief& belief) const {
  return dot(std::span(stages_[belief.count].shares).first(belief.count), belief.surprises);
}

void RandomSeries::observe(Belief& belief, double value) const {
  const Stage& stage = stages_[belief.count];
  const double surprise = (value - predict(belief)) / stage.deviation;
  belief.surprises[belief.count++] = surprise;
  belief.squares += surprise * surprise;
  belief.limit += stage.gain * surprise;
}

// σ² has an inverse gamma prior, and so the values follow Student's distribution.
double RandomSeries::scale_squared(const Belief& belief) const {
  return (kScaleWeight * kUsualScale * kUsualScale + belief.squares) /
         (kScaleWeight + stages_[belief.count - 1].terms);
}

double RandomSeries::log_evidence(const Belief& belief) const {
  const Stage& stage = stages_[belief.count - 1];
  const double log_scale = std::log(scale_squared(belief)) / 2;
  // A surprise that is all noise says nothing of σ, unless it is too large to be noise.
  const double mere_noise = belief.count - 1 - stage.terms;
  return stage.log_normaliser - (kScaleWeight + stage.terms) * log_scale -
         mere_noise * std::max(0.0, log_scale);
}

Estimate RandomSeries::limit(const Belief& belief) const {
  const Stage& stage = stages_[belief.count - 1];
  return {belief.limit, std::sqrt(scale_squared(belief) * stage.tail + stage.noise), stage.terms};
}

double log_sum(std::span<const double> logs) {
  const double largest = std::ranges::max(logs);
  double sum = 0;
  for (const double term : logs) sum += std::exp(term - largest);
  return largest + std::log(sum);
}

Estimate mixture(std::span<const Estimate> estimates, std::span<const double> log_weights) {
  const double total = log_sum(log_weights);
  const Real origin = estimates[std::ranges::max_element(log_weights) - log_weights.begin()].value;
  double mean = 0;
  double square = 0;
  double terms = 0;
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    const double weight = std::exp(log_weights[i] - total);
    const auto offset = static_cast<double>(estimates[i].value - origin);
    mean += weight * offset;
    square += weight * (offset * offset + estimates[i].deviation * estimates[i].deviation);
    terms += weight * estimates[i].terms;
  }
  return {origin + mean, std::sqrt(std::max(0.0, square - mean * mean)), terms};
}

}  // namespace robin
