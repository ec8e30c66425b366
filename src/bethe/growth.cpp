#include "bethe/growth.hpp"

#include <algorithm>
#include <numbers>

namespace robin {
namespace {

/// In the angle θ = atan sinh(πv/λ), from 0 to π/2, the real roots are nearly evenly spaced.
class SeaAngle {
 public:
  explicit SeaAngle(Complex lambda) : unit_(lambda / std::numbers::pi) {}

  /// v in units of λ/π, with the sign that makes its real part positive.
  Complex scaled(Complex v) const { return (v.real() < 0 ? -v : v) / unit_; }
  bool is_nearly_real(Complex v) const {
    constexpr double kMostHeight = 0.03;  // a string nearby lifts real roots by less
    return std::abs(scaled(v).imag()) < kMostHeight;
  }
  /// π/2 − θ, which keeps its digits at the far end.
  double depth_of(Complex v) const { return 2 * std::atan(std::exp(-scaled(v).real())); }
  Complex rapidity_at(double depth) const { return -unit_ * std::log(std::tan(depth / 2)); }
  /// The root with that depth in place of its own.
  Complex moved(Complex v, double depth) const {
    const Complex shift = rapidity_at(depth) - rapidity_at(depth_of(v));
    return v.real() < 0 ? v - shift : v + shift;
  }

 private:
  Complex unit_;
};

/// The edges shape the near end of the sea of real roots, around v = 0, and the excitations its far
/// end. So the sea is cut, each part shrinks towards its end, and new roots fill the gap. A complex
/// root belongs to the far end, unless it lies on the imaginary axis.
std::optional<std::vector<Complex>> guess_at(const ComplexRoots& roots, int nodes) {
  constexpr double kRightAngle = std::numbers::pi / 2;
  constexpr std::size_t kFewestReal = 4;
  constexpr double kFarShare = 0.75;  // of the sea; it should hold all the holes
  const SeaAngle angle(roots.couplings().lambda);
  std::vector<Complex> v(roots.rapidities().begin(), roots.rapidities().end());
  std::vector<double> sea;
  for (const Complex root : v) {
    if (angle.is_nearly_real(root)) sea.push_back(angle.depth_of(root));
  }
  if (sea.size() < kFewestReal) return std::nullopt;
  std::ranges::sort(sea);
  const auto cut = static_cast<std::size_t>(kFarShare * static_cast<double>(sea.size()));
  const double before = sea[cut - 1];
  const double spacing = sea[cut] - before;
  const int added = (nodes - roots.nodes()) / 2;
  const double shrinking = kRightAngle / (kRightAngle + added * spacing);
  for (Complex& root : v) {
    const double depth = angle.depth_of(root);
    const bool is_far =
        depth < (angle.is_nearly_real(root) ? before : kRightAngle - spacing) + spacing / 2;
    root = angle.moved(root, shrinking * (depth + (is_far ? 0 : added * spacing)));
  }
  for (int j = 1; j <= added; ++j)
    v.push_back(angle.rapidity_at(shrinking * (before + j * spacing)));
  return v;
}

/// How many nodes may be added at once. A guess whose phases were off by π would lead to another
/// state. They are off in proportion to the added nodes, so two of those show how many are safe.
int safe_growth(const ComplexRoots& roots) {
  constexpr double kLargestPhase = 1.5;
  const auto guess = guess_at(roots, roots.nodes() + 2);
  if (!guess) return 0;
  ComplexRoots probe = roots.grown(roots.nodes() + 2, *guess);
  double phase = kLargestPhase / roots.nodes();
  for (const Complex defect : probe.settled_defects())
    phase = std::max(phase, std::abs(defect.imag()));
  return 2 * static_cast<int>(kLargestPhase / phase);
}

/// Solves for the real roots and the bonds, while the other roots keep their places. The forces on
/// a string can be so weak that the defects of a raw guess would carry it far away.
ComplexRoots relaxed(ComplexRoots roots) {
  constexpr int kSteps = 8;
  const SeaAngle angle(roots.couplings().lambda);
  std::vector<int> held;
  for (int j = 0; j < roots.size(); ++j) {
    if (!roots.is_bound(j) && !angle.is_nearly_real(roots.rapidities()[j])) held.push_back(j);
  }
  std::vector<Complex> jacobian = roots.jacobian();
  for (const int row : held) {
    for (int column = 0; column < roots.size(); ++column)
      jacobian[static_cast<std::size_t>(column) * roots.size() + row] = row == column ? 1 : 0;
  }
  const ComplexLu factors(std::move(jacobian), roots.size());
  for (int step = 0; step < kSteps; ++step) {
    std::vector<Complex> defects = roots.settled_defects();
    for (const int row : held) defects[row] = 0;
    roots.move(factors.solve(defects), -1, roots.couplings());
  }
  return roots;
}

std::optional<Continuation> solved_from(const ComplexRoots& guess, int most_strides,
                                        const Poll& poll) {
  Continuation state(guess, poll);
  const Leg leg{[&](double /*t*/) { return guess.couplings(); }, 1, most_strides, true};
  return state.follow(leg) ? std::optional(std::move(state)) : std::nullopt;
}

}  // namespace

std::optional<Continuation> grow(const ComplexRoots& roots, int nodes, const Poll& poll) {
  constexpr int kUsualStrides = 3;
  constexpr int kMostStrides = 100;  // while a string passes real roots
  std::optional<Continuation> state(std::in_place, roots, poll);
  while (state && state->roots().nodes() < nodes) {
    const ComplexRoots& smaller = state->roots();
    const int next = std::min(nodes, smaller.nodes() + safe_growth(smaller));
    if (next == smaller.nodes()) return std::nullopt;
    const ComplexRoots guess = smaller.grown(next, *guess_at(smaller, next));
    state = solved_from(guess, kUsualStrides, poll);
    if (!state) state = solved_from(relaxed(guess), kMostStrides, poll);
  }
  return state;
}

}  // namespace robin
