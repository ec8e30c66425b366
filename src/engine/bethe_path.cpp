#include "engine/bethe_path.hpp"

#include <numbers>

#include "engine/bethe_roots.hpp"
#include "solver/dense.hpp"
#include "solver/linear.hpp"

namespace robin {
namespace {

/// From free fermions at t = 0 to the chain at t = 1. Roots collide at real couplings, so the route
/// bends into complex ones. It also ends just beside the chain, which may be such a point. The
/// energy is analytic there, so its real part is off only by the square of that distance.
BetheCouplings couplings_at(const BetheChain& chain, double t) {
  constexpr std::array kGenericAngles{0.40 * std::numbers::pi, 0.33 * std::numbers::pi};
  constexpr double kBend = 0.1;
  constexpr double kLastDistance = 1e-5;
  const auto from_poles = static_cast<double>(std::min(std::sin(chain.y1), std::sin(chain.y2)));
  const Complex along(t, t * (kBend * (1 - t) + kLastDistance * from_poles));
  const auto between = [&](double start, Real end) {
    return start + along * (static_cast<double>(end) - start);
  };
  const Complex lambda = between(std::numbers::pi / 2, chain.lambda);
  const auto p = [&](Complex y) { return std::cos(lambda) - std::sin(lambda) / std::tan(y); };
  return {2.0 * std::cos(lambda),
          {p(between(kGenericAngles[0], chain.y1)), p(between(kGenericAngles[1], chain.y2))}};
}

/// At λ = π/2, each −z − 1/z is an eigenvalue of the hopping matrix with p₁ and p₂ at its ends.
ComplexRoots free_roots(const BetheChain& chain, std::span<const int> partition) {
  const BetheCouplings start = couplings_at(chain, 0);
  Matrix hopping(chain.nodes, chain.nodes);
  for (int j = 1; j < chain.nodes; ++j) hopping(j - 1, j) = hopping(j, j - 1) = -1;
  hopping(0, 0) += start.p[0].real();
  hopping(chain.nodes - 1, chain.nodes - 1) += start.p[1].real();
  const std::vector<Complex> modes = eigenvalues(hopping, Order::kAscending, true);
  std::vector<Complex> z;
  for (int j = 0; j < chain.roots; ++j) {
    const int mode = chain.roots - 1 - j + (j < std::ssize(partition) ? partition[j] : 0);
    z.push_back(std::polar(1.0, std::acos(-modes[mode].real() / 2)));
  }
  return {chain.nodes, z, start};
}

/// How the unknowns change with t.
std::vector<Complex> velocity_of(const ComplexRoots& roots, const BetheChain& chain, double t) {
  constexpr double kNudge = 1e-9;
  const std::vector<Complex> here = roots.defects();
  ComplexRoots nudged = roots;
  nudged.move(here, 0, couplings_at(chain, t + kNudge));
  std::vector<Complex> slopes = nudged.defects();
  for (std::size_t j = 0; j < slopes.size(); ++j) slopes[j] = (here[j] - slopes[j]) / kNudge;
  return solve_complex(roots.jacobian(), slopes);
}

/// Newton's method, as long as it converges as it does near a solution. Otherwise it could end on
/// the roots of another level. Returns how many steps it took.
std::optional<int> correct_roots(ComplexRoots& roots, const BetheCouplings& couplings,
                                 double tolerance) {
  constexpr double kFirstDefect = 1;  // another level lies 2π away
  constexpr double kContraction = 0.3;
  constexpr double kMostDistortion = 0.3;
  const ComplexRoots predicted = roots;
  double allowed = kFirstDefect;
  for (int steps = 1;; ++steps) {
    const std::vector<Complex> defects = roots.defects();
    double largest = 0;
    for (const Complex defect : defects) {
      if (!(std::abs(defect) < allowed)) return std::nullopt;
      largest = std::max(largest, std::abs(defect));
    }
    roots.move(solve_complex(roots.jacobian(), defects), -1, couplings);
    if (largest < tolerance)
      return roots.distortion_from(predicted) < kMostDistortion ? std::optional(steps)
                                                                : std::nullopt;
    allowed = kContraction * largest;
  }
}

}  // namespace

std::optional<double> follow_level(const BetheChain& chain, std::span<const int> partition) {
  constexpr int kMostStrides = 400;  // a few dozen are usual
  constexpr double kFirstStride = 0.1;
  constexpr double kShortestStride = 1e-7;
  constexpr int kEasySteps = 2;  // of Newton's method, after which the stride grows
  constexpr double kOnTheWay = 1e-2;
  constexpr double kAtTheEnd = 1e-5;
  if (std::ssize(partition) > chain.roots ||
      (!partition.empty() && chain.roots + partition[0] > chain.nodes))
    return std::nullopt;
  ComplexRoots roots = free_roots(chain, partition);
  double stride = kFirstStride;
  double t = 0;
  for (int strides = 0; t < 1; ++strides) {
    roots.find_bonds();
    const std::vector<Complex> velocity = velocity_of(roots, chain, t);
    for (;; stride /= 2) {
      if (strides == kMostStrides || stride < kShortestStride) return std::nullopt;
      const double next = std::min(1.0, t + stride);
      const BetheCouplings couplings = couplings_at(chain, next);
      ComplexRoots trial = roots;
      trial.move(velocity, next - t, couplings);
      const auto steps = correct_roots(trial, couplings, next < 1 ? kOnTheWay : kAtTheEnd);
      if (!steps) continue;
      roots = std::move(trial);
      t = next;
      if (*steps <= kEasySteps) stride *= 2;
      break;
    }
  }
  return static_cast<double>(chain.constant) + roots.energy().real();
}

}  // namespace robin
