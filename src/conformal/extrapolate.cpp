#include "conformal/extrapolate.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <functional>
#include <limits>
#include <numeric>

namespace robin {
namespace {

constexpr int kMaxOrder = 16;
constexpr double kSafety = 1.5;

std::vector<Real> known_exponents(Real theta) {
  std::vector<Real> exponents;
  for (int i = 0; i <= kMaxOrder + 1; ++i) {
    for (int j = i == 0 ? 1 : 0; j <= kMaxOrder + 1; ++j) exponents.push_back(i + j * theta);
  }
  std::ranges::sort(exponents);
  exponents.resize(kMaxOrder + 1);
  return exponents;
}

/// The order with the least error. An estimate of order k is still off by some N^−p, with
/// p = decay(k), so its drift as the sizes shift tells how far it has yet to go.
Limit best_order(const Tableau& tableau, std::span<const Sample> samples, const char* method,
                 const std::function<Real(int)>& decay) {
  Limit best{0, std::numeric_limits<double>::infinity(), method, 0};
  for (int order = 1; order < std::ssize(tableau) && tableau[order].size() >= 2; ++order) {
    const std::vector<Estimate>& estimates = tableau[order];
    const auto distance = [&](std::size_t shift) {
      const std::size_t last = samples.size() - 1 - shift;
      const Real growth = static_cast<Real>(samples[last].nodes) / samples[last - 1].nodes;
      return std::abs(estimates[shift].value - estimates[shift + 1].value) /
             (std::pow(growth, decay(order)) - 1);
    };
    // One drift can vanish by accident, so it is backed by the one before and by the last order.
    const Real drift =
        estimates.size() > 2 ? std::max(distance(0), distance(1) / 2) : 2 * distance(0);
    const Real change = std::abs(estimates[0].value - tableau[order - 1][0].value);
    const auto value = static_cast<double>(estimates[0].value);
    const double error = kSafety * static_cast<double>(std::max(drift, change)) +
                         estimates[0].noise + DBL_EPSILON * std::abs(value);
    if (error < best.error) best = {value, error, method, order};
  }
  return best;
}

}  // namespace

std::optional<Limit> extrapolate(std::span<const Sample> samples, Real theta) {
  if (samples.size() < kFewestSizes) return std::nullopt;
  samples = samples.last(std::min<std::size_t>(samples.size(), kMaxOrder + 3));
  const std::size_t orders = std::min<std::size_t>(kMaxOrder, samples.size() - 2);
  const std::vector<Real> exponents = known_exponents(theta);
  std::vector<Real> integers(orders);
  std::iota(integers.begin(), integers.end(), 1);

  const Limit anchor = best_order(fit_powers(samples, std::span(exponents).first(orders)), samples,
                                  "known exponents", [&](int order) { return exponents[order]; });
  if (!std::isfinite(anchor.error)) return std::nullopt;
  Limit best = anchor;
  for (Limit rival : {best_order(fit_powers(samples, integers), samples, "polynomial",
                                 [&](int order) { return std::min<Real>(order + 1, theta); }),
                      best_order(vanden_broeck_schwartz(samples), samples, "Vanden Broeck-Schwartz",
                                 [&](int /*order*/) { return std::min<Real>(1, theta); })}) {
    // These two can settle on a false plateau, where a slow correction looks like a constant.
    // They may sharpen the fit that knows the exponents, but only so far.
    rival.error = std::max({rival.error, std::abs(rival.value - anchor.value), anchor.error / 5});
    if (rival.error < best.error) best = rival;
  }
  return best;
}

}  // namespace robin
