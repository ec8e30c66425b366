#include "solver/filter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <numbers>

namespace robin {
namespace {

constexpr int kMaxDegree = 2000;
constexpr double kLargestGain = 100;

/// Each root goes where the product of the factors before it is largest.
Filter leja_filter(std::span<const Interval> bands, double lowest, double gain, double floor) {
  Filter filter{bands[0]};
  filter.anchor = std::min(lowest, filter.damped.low - 1e-7 * bands[0].width());
  const int fineness = 32 + 4 * chebyshev_degree(bands[0], lowest, gain);
  std::vector<double> points;
  for (const Interval band : bands) add_chebyshev_points(band, fineness, points);
  std::vector<double> heights(points.size(), 1);  // in units of the height at the anchor
  double floor_gain = 0;
  const auto add_root = [&](double root) {
    filter.roots.push_back(root);
    const double scale = 1 / (root - filter.anchor);
    for (std::size_t i = 0; i < points.size(); ++i)
      heights[i] *= std::abs(root - points[i]) * scale;
    floor_gain += std::log((root - floor) * scale);
    filter.anchor_value = 1 / std::ranges::max(heights);
  };
  add_root(bands[0].high);
  while (std::log(filter.anchor_value) < gain && std::ssize(filter.roots) < kMaxDegree &&
         floor_gain + std::log(filter.anchor_value) < kLargestGain) {
    add_root(points[std::ranges::max_element(heights) - heights.begin()]);
  }
  // The rounding of the last steps is magnified in the far bands. One more root each removes it.
  for (const Interval band : bands.subspan(1)) add_root((band.low + band.high) / 2);
  filter.degree = static_cast<int>(filter.roots.size());
  return filter;
}

/// Those roots of T(X) − T(cosh a) that lie above the real axis. Each is as far from the ones
/// before it as can be, which keeps the partial products small.
std::vector<std::complex<double>> roots_on_ellipse(int degree, double a) {
  std::vector<std::complex<double>> roots;
  for (int k = 1; 2 * k < degree; ++k)
    roots.push_back(std::cosh(std::complex(a, 2 * std::numbers::pi * k / degree)));
  std::vector<double> products(roots.size(), 1);
  std::complex<double> last = std::cosh(a);
  for (std::size_t next = 0; next < roots.size(); last = roots[next++]) {
    std::size_t best = next;
    for (std::size_t i = next; i < roots.size(); ++i) {
      products[i] *= 4 * std::abs((roots[i] - last) * (roots[i] - std::conj(last)));
      if (products[i] > products[best]) best = i;
    }
    std::swap(roots[next], roots[best]);
    std::swap(products[next], products[best]);
  }
  return roots;
}

/// X = slope·A + shift maps the damped interval onto [1, −1].
struct UnitMap {
  explicit UnitMap(Interval damped) : slope(-2 / damped.width()), shift(1 - slope * damped.low) {}
  /// acosh X, for a level below the cut.
  double depth(double level) const { return std::acosh(std::max(1.0, slope * level + shift)); }

  double slope;
  double shift;
};

}  // namespace

void add_chebyshev_points(Interval band, int fineness, std::vector<double>& points) {
  for (int i = 0; i <= fineness; ++i)
    points.push_back(band.low + band.width() * (1 - std::cos(std::numbers::pi * i / fineness)) / 2);
}

int chebyshev_degree(Interval damped, double lowest, double gain) {
  const double depth = std::max(damped.low - lowest, 0.0) / damped.width();
  return static_cast<int>(
      std::lround(std::clamp<double>(gain / std::acosh(1 + 2 * depth), 1, kMaxDegree)));
}

Filter smoother(double level, Interval damped, double share, double gain) {
  damped.low += share * damped.width();
  return {damped, chebyshev_degree(damped, level, gain)};
}

Filter Filter::with_gain(std::span<const Interval> bands, double lowest, double gain,
                         double floor) {
  const Interval all{bands.front().low, bands.back().high};
  Filter plain{all, std::min(chebyshev_degree(all, lowest, gain),
                             chebyshev_degree(all, floor, kLargestGain))};
  if (bands.size() == 1) return plain;
  Filter banded = leja_filter(bands, lowest, gain, floor);
  return banded.degree < plain.degree || plain.degree == kMaxDegree ? banded : plain;
}

std::string Filter::text() const {
  if (degree == 0) return "the operator itself";
  return fmt::format("of degree {} on [{:.6g}, {:.6g}]{}", degree, damped.low, damped.high,
                     roots.empty() ? "" : " and the bands above");
}

double Filter::level_of(double value) const {
  value = std::max(value, 1.0);
  if (roots.empty()) {
    return damped.low - (std::cosh(std::acosh(value) / degree) - 1) * damped.width() / 2;
  }
  // Below its roots the polynomial only grows, so bisect the distance from the cut.
  double near = 0;
  double far = 2 * (std::ranges::max(roots) - anchor);
  for (int halving = 0; halving < 80; ++halving) {
    const double middle = (near + far) / 2;
    double height = anchor_value;
    for (const double root : roots) height *= (root - damped.low + middle) / (root - anchor);
    (height < value ? near : far) = middle;
  }
  return damped.low - near;
}

double Filter::value_at(double level) const {
  return std::cosh(degree * UnitMap(damped).depth(level));
}

void Filter::apply(Operator& op, Vector x, Vector y, Vector scratch,
                   const std::function<void()>& poll) const {
  poll();
  if (degree == 0) return op.apply(x, y);
  // T_{k+1} = 2X T_k − T_{k−1}.
  const double slope = UnitMap(damped).slope;
  const double shift = UnitMap(damped).shift;
  const auto step_to = [&](int k) -> Step {
    if (roots.empty()) return k == 1 ? Step{slope, shift, 0} : Step{2 * slope, 2 * shift, -1};
    const double scale = (k == degree ? anchor_value : 1) / (roots[k - 1] - anchor);
    return {-scale, scale * roots[k - 1], 0};
  };
  const auto term = [&](int k) { return k <= 0 ? x : ((degree - k) % 2 == 0 ? y : scratch); };
  for (int k = 1; k <= degree; ++k) {
    if (k > 1) poll();
    op.step(step_to(k), term(k - 1), term(k - 2), term(k));
  }
}

// The second step may overwrite x, so two vectors of floats are enough.
void Filter::apply_in_floats(const Problem& problem, Vector x, Vector y, VectorSet scratch,
                             const std::function<void()>& poll) const {
  Backend& floats = *problem.floats->backend;
  const VectorSet pair = floats.reuse(scratch, x.size);
  floats.convert(1, x, 0, pair[degree % 2]);
  apply(*problem.floats->op, pair[degree % 2], pair[0], pair[1], poll);
  problem.backend->convert(1, pair[0], 0, y);
  problem.backend->reuse(scratch, x.size);
}

// q = slope · Π 2(X − root) over the roots of T(X) − T(θ) but θ itself. A pair of them is two
// steps, which need no third vector.
void Filter::apply_quotient(Operator& op, double level, Vector r, Vector scratch, Backend& backend,
                            const std::function<void()>& poll) const {
  const UnitMap map(damped);
  const double depth = map.depth(level);
  const auto factor = [&](double root, double c) -> Step {
    return {2 * map.slope, 2 * (map.shift - root), c};
  };
  for (const std::complex<double> root : roots_on_ellipse(degree, depth)) {
    poll();
    op.step(factor(root.real(), 0), r, scratch, scratch);
    op.step(factor(root.real(), 4 * root.imag() * root.imag()), scratch, r, r);
  }
  if (degree % 2 == 1) return backend.combine(as_set(r).first(0), {}, map.slope, r);
  op.step(factor(-std::cosh(depth), 0), r, scratch, scratch);
  backend.combine(as_set(scratch), std::array{map.slope}, 0, r);
}

}  // namespace robin
