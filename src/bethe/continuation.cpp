#include "bethe/continuation.hpp"

#include <algorithm>
#include <numbers>

namespace robin {
namespace {

/// The size of a correction is the largest of its defects, its length and its distortion. The next
/// level's equations lie 2π away, so a prediction that needs more than this could end on that
/// level.
constexpr double kLargestCorrection = 0.8;
/// Strides are chosen to need this much.
constexpr double kUsualCorrection = 0.3;
/// Near a solution, each correction is far smaller than the last.
constexpr double kContraction = 0.4;
/// An old Jacobian serves while it does this well.
constexpr double kGoodContraction = 0.1;
/// So that two roots cannot go much over half the way towards each other in one correction.
constexpr double kWeightOfDistortion = 1.5;
/// A stride ends with a correction that is this small, and this share of its first. Less care
/// spoils the next tangent where the equations are ill-conditioned.
constexpr double kOnTheWay = 3e-3;
constexpr double kShareOfFirst = 0.01;
/// The last correction of a leg. What it leaves changes the energy only by its square.
constexpr double kAtTheEnd = 1e-7;

/// Near a singular point, rounding alone can make a larger one. Up to this, it does no harm.
constexpr double kLargestNoise = 1e-4;

bool are_mere_rounding(std::span<const Complex> defects, const ComplexRoots& roots) {
  constexpr double kMargin = 100;  // a correction by rounding also leaves defects of its own
  const double noise = kMargin * std::ranges::max(roots.rounding_of_defects());
  return std::ranges::all_of(defects, [&](Complex defect) { return std::abs(defect) < noise; });
}

/// Infinite if some value is not a number.
double largest_of(std::span<const Complex> values) {
  double largest = 0;
  for (const Complex value : values)
    largest = std::isnan(std::norm(value)) ? HUGE_VAL : std::max(largest, std::norm(value));
  return std::sqrt(largest);
}

}  // namespace

std::vector<Complex> Continuation::defects_of(ComplexRoots& roots, double t) const {
  std::vector<Complex> aims = guess_defects_;
  for (Complex& aim : aims) aim *= 1 - t;
  return roots.settled_defects(aims);
}

void Continuation::linearise(const ComplexRoots& roots) {
  (*poll_)();
  jacobian_.reset();  // so that only one is held
  jacobian_.emplace(roots.jacobian(), roots.size());
}

// A finite difference. The second pass makes up for a Jacobian from before the last correction.
std::vector<Complex> Continuation::tangent(const Leg& leg, double t, double stride) {
  constexpr double kShareOfStride = 1e-3;
  const double nudge = kShareOfStride * stride;
  if (roots_.find_bonds() || !jacobian_) linearise(roots_);
  const std::vector<Complex> here = defects_of(roots_, t);
  std::vector<Complex> velocity(here.size());
  for (int pass = 0; pass < 2; ++pass) {
    ComplexRoots nudged = roots_;
    nudged.move(velocity, nudge, leg.couplings(t + nudge));
    std::vector<Complex> change = defects_of(nudged, t + nudge);
    for (std::size_t j = 0; j < change.size(); ++j) change[j] -= here[j];
    change = jacobian_->solve(change);
    for (std::size_t j = 0; j < change.size(); ++j) velocity[j] -= change[j] / nudge;
  }
  return velocity;
}

/// Newton's method, as long as it converges as it does near a solution. Returns how hard that was,
/// as the size of a first correction.
std::optional<double> Continuation::correct(ComplexRoots& roots, double t) {
  double first = 0;
  double last = HUGE_VAL;
  double hardship = 0;
  bool wants_jacobian = true;
  for (double allowed = kLargestCorrection;; allowed = kContraction * last) {
    const std::vector<Complex> defects = defects_of(roots, t);
    if (!(largest_of(defects) < allowed)) return std::nullopt;
    if (wants_jacobian) linearise(roots);
    const std::vector<Complex> step = jacobian_->solve(defects);
    const ComplexRoots before = roots;
    roots.move(step, -1, roots.couplings());
    const double size = std::max({largest_of(defects), largest_of(step), roots.length_of(step),
                                  kWeightOfDistortion * roots.distortion_from(before)});
    if (size < kAtTheEnd) return std::max(hardship, size);
    if (!(size < allowed)) {
      const bool is_rounding = size < kLargestNoise && are_mere_rounding(defects, before);
      return is_rounding ? std::optional(hardship) : std::nullopt;
    }
    first = std::max(first, size);
    // Where the equations are ill-conditioned, even a small correction contracts poorly.
    hardship = std::max({hardship, size, kLargestCorrection * size / allowed});
    // An old Jacobian that contracts poorly may hide how far the solution is.
    wants_jacobian = !wants_jacobian && size > kGoodContraction * last;
    if (t < 1 && !wants_jacobian && size < std::min(kOnTheWay, kShareOfFirst * first))
      return hardship;
    last = size;
  }
}

bool Continuation::follow(const Leg& leg) {
  constexpr double kShortestStride = 1e-7;
  constexpr double kMostGrowth = 3;
  constexpr double kRetreat = 0.4;
  guess_defects_.clear();
  if (leg.starts_from_guess) guess_defects_ = defects_of(roots_, 0);
  double t = 0;
  double stride = leg.first_stride;
  std::vector<Complex> velocity = tangent(leg, t, stride);
  for (int tried = 0; tried < leg.most_strides && stride > kShortestStride; ++tried) {
    const double next = std::min(1.0, t + stride);
    ComplexRoots trial = roots_;
    trial.move(velocity, next - t, leg.couplings(next));
    const std::optional<double> correction = correct(trial, next);
    // The error of a tangent step goes as the square of its stride.
    stride =
        (next - t) *
        (correction ? std::min(kMostGrowth, std::sqrt(kUsualCorrection / *correction)) : kRetreat);
    if (!correction) continue;
    roots_ = std::move(trial);
    t = next;
    if (t == 1) return true;
    velocity = tangent(leg, t, stride);
  }
  return false;
}

// To first order, defects F move the energy by g·F, where Jᵀg is the energy's gradient.
ComplexEnergy Continuation::energy() const {
  const std::vector<Complex> defects = ComplexRoots(roots_).settled_defects();
  const std::vector<double> roundings = roots_.rounding_of_defects();
  const ComplexRoots::Energy at_roots = roots_.energy();
  const std::vector<Complex> weights = jacobian_->solve_transposed(at_roots.gradient);
  ComplexEnergy energy{at_roots.value, at_roots.rounding};
  for (std::size_t j = 0; j < defects.size(); ++j) {
    energy.value -= std::complex<long double>(weights[j] * defects[j]);
    energy.error += std::abs(weights[j]) * (roundings[j] + kGoodContraction * std::abs(defects[j]));
  }
  return energy;
}

double Continuation::uncertainty() const {
  constexpr double kGoldenAngle = 2.4;  // so that the roundings of a string do not cancel
  std::vector<Complex> noise;
  for (const double rounding : roots_.rounding_of_defects())
    noise.push_back(std::polar(rounding, kGoldenAngle * static_cast<double>(noise.size())));
  return largest_of(jacobian_->solve(noise)) +
         largest_of(jacobian_->solve(ComplexRoots(roots_).settled_defects()));
}

}  // namespace robin
