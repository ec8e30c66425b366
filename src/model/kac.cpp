#include "model/kac.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace robin {
namespace {

constexpr int kMaxModel = 10'000;

/// Divides a power series by 1 − q^k.
void divide_by_factor(std::vector<std::int64_t>& series, int k) {
  for (int n = k; n < std::ssize(series); ++n) series[n] += series[n - k];
}

std::vector<std::int64_t> gaussian_binomial(const WordSet& words, int order) {
  const int nodes = words.nodes;
  const int arcs = (nodes - words.fewest_lines()) / 2;
  std::vector<std::int64_t> series(order + 1);
  series[0] = arcs >= 0 ? 1 : 0;
  for (int k = 1; k <= arcs; ++k) {
    const int power = nodes - arcs + k;
    for (int n = order; n >= power; --n) series[n] -= series[n - power];
    divide_by_factor(series, k);
  }
  return series;
}

/// whole − q^level · removed.
std::vector<std::int64_t> less_submodule(std::vector<std::int64_t> whole,
                                         const std::vector<std::int64_t>& removed, int level) {
  for (int k = level; k < std::ssize(whole); ++k) whole[k] -= removed[k - level];
  return whole;
}

constexpr Real kAbsurdWidth = 1e9;  // and so refused with the sector

// At α = (jλ + kπ)/2, with j and k each 0 or 1, the weight is Δ_{±P, S}. There S = d + 1 − j/2 for
// even N + w + d, and d + j/2 for odd, which has the minus sign. P is w + 1 − (j + k)/2 less the
// turns between x₁ and x₂. Those are right for an interval of ξ between two poles, of the width
// π (1 − |P − g (w + 1 − j/2)|).
Realisation realise_halves(double lambda, double r, double s) {
  constexpr Real kMostMismatch = 0.8L + 1e-9L;  // so that ξ is π/10 from both poles
  const int j = doubled(s) % 2 == 0 ? 1 : 0;
  const int k = std::abs(doubled(r) + j) % 2;
  const Real g = 1 - lambda / kPi;
  const Real first = std::abs(r) - g * (1 - j / 2.0L);  // the mismatch at w = 0
  const Real width = std::clamp(std::ceil((first - kMostMismatch) / g), Real{0}, kAbsurdWidth);
  const Real mismatch = first - g * width;
  const Real alpha = (j * (1 - g) + k) / 2;  // over π
  const Real xi = std::remainder((1 - mismatch) / 2 - alpha, 1.0L);
  const auto seam_width = static_cast<int>(width);
  const int defects =
      r < 0 ? static_cast<int>(s - 0.5 * j - 0.5) : static_cast<int>(s + 0.5 * j - 1.5);
  return {seam_width, defects, parity_of(seam_width + defects % 2 + (r < 0 ? 1 : 0)), times_pi(xi),
          times_pi(alpha)};
}

}  // namespace

MinimalModel::MinimalModel(int first, int second) : p(first), p_prime(second) {
  if (p < 1 || p >= p_prime || p_prime > kMaxModel) {
    throw InvalidInput("model", fmt::format("{} is no model", text()),
                       fmt::format("it needs 1 <= p < p' <= {}, as in 2,5", kMaxModel));
  }
  if (const auto common = std::gcd(p, p_prime); common != 1) {
    throw InvalidInput("model", fmt::format("{} is no model: p and p' must be coprime", text()),
                       fmt::format("{},{} has this lambda", p / common, p_prime / common));
  }
}

double MinimalModel::lambda() const { return times_pi(Fraction(p_prime - p, p_prime).value()); }

Fraction MinimalModel::central_charge() const {
  return {p * p_prime - 6 * (p_prime - p) * (p_prime - p), p * p_prime};
}

Fraction MinimalModel::weight(int twice_r, int twice_s) const {
  const std::int64_t twice = p_prime * twice_r - p * twice_s;
  return {twice * twice - 4 * (p_prime - p) * (p_prime - p), 16 * p * p_prime};
}

std::string MinimalModel::text() const { return fmt::format("LM({},{})", p, p_prime); }

std::optional<MinimalModel> minimal_model(Real lambda) {
  const auto ratio = as_fraction(lambda / kPi, kMaxModel);
  if (!ratio) return std::nullopt;
  return MinimalModel(static_cast<int>(ratio->denominator - ratio->numerator),
                      static_cast<int>(ratio->denominator));
}

MinimalModel required_model(double lambda, const char* job) {
  if (const auto model = lambda > 0 && lambda < kPi ? minimal_model(lambda) : std::nullopt)
    return *model;
  throw InvalidInput(
      "model", fmt::format("{} needs one model", job),
      "give for example " + mention("model", "2,5") + ", or a lambda that is a fraction of pi");
}

Real central_charge(Real g) { return 1 - 6 * (1 - g) * (1 - g) / g; }

Real weight_of_charge(Real g, Real q) { return (q * q - (1 - g) * (1 - g)) / (4 * g); }

Real kac_weight(Real g, Real r, Real s) { return weight_of_charge(g, r - g * s); }

void check_label_s(double s) {
  if (s < 1) throw InvalidInput("s", fmt::format("s = {} is out of range", s), "it starts at 1");
}

// The paper's Robin edge has w = ⌊|r|/g⌋. A Kac boundary has one node less.
Realisation realise(const BoundaryKind& kind, double lambda, double r, double s) {
  check_lambda(lambda);
  check_label_s(s);
  if (!kind.has_right_links && r < 1)
    throw InvalidInput("r", fmt::format("r = {} is out of range", r),
                       fmt::format("for {} it starts at 1", kind.title));
  if (r != std::round(r) || s != std::round(s)) {
    if (kind.has_right_links) return realise_halves(lambda, r, s);
    throw InvalidInput(r != std::round(r) ? "r" : "s",
                       fmt::format("{} has whole labels", kind.title),
                       "halves are for " + mention("boundary", "robin"));
  }
  const Real width = std::floor(std::abs(static_cast<Real>(r)) / (1 - lambda / kPi) + 1e-9L);
  const int seam_width =
      static_cast<int>(std::min(width, kAbsurdWidth)) - (kind.has_right_links ? 0 : 1);
  const int defects = static_cast<int>(s) - 1;
  if (r == 0) return {0, defects, std::nullopt};
  return {seam_width, defects, parity_of(seam_width + defects % 2 + (r < 0 ? 1 : 0))};
}

std::vector<std::int64_t> over_euler_product(std::vector<std::int64_t> series) {
  for (int k = 1; k < std::ssize(series); ++k) divide_by_factor(series, k);
  return series;
}

std::vector<std::int64_t> verma_character(int order) {
  std::vector<std::int64_t> series(order + 1);
  series[0] = 1;
  return over_euler_product(series);
}

std::vector<std::int64_t> module_character(int null_level, int order) {
  const std::vector<std::int64_t> verma = verma_character(order);
  return null_level > 0 ? less_submodule(verma, verma, null_level) : verma;
}

std::vector<std::int64_t> finitized_character(const WordSet& words, int order, int null_level) {
  std::vector<std::int64_t> whole = gaussian_binomial(words, order);
  if (null_level == 0 || whole[0] == 0) return whole;
  return less_submodule(whole, gaussian_binomial(words.reflected(), order), null_level);
}

}  // namespace robin
