#include "solver/correction.hpp"

#include <array>

#include "solver/krylov.hpp"

namespace robin {
namespace {

/// Rounding keeps a round of Arnoldi's method from lowering the residual further than this.
constexpr double kDeepestRound = 1e-5;
/// The same for a round of roots, whose sequence goes on only as long as the model of the residual
/// holds, and so as long as rounding is no part of it.
constexpr double kDeepestRoundOfRoots = 1.5e-5;
/// A round that has no more than this to gain only finishes the one before it.
constexpr double kMereTouch = 0.1;
/// A round has few steps in which to remove the undamped levels, so its cut lies at this share of
/// the search's reach.
constexpr double kShareOfReach = 0.7;
/// Below this gain, orthogonalisation would cost more than the steps.
constexpr double kLeastGain = 2.7;

/// The search leaves mostly its rounding, which is noise, so the first round only smooths.
Filter filter_of_round(const Approximation& approximation, double goal, int capacity) {
  const double theta = approximation.levels[0];
  Interval damped = approximation.filter.damped;
  damped.low = theta + kShareOfReach * (damped.low - theta) / (1 + approximation.poor_rounds);
  if (approximation.rounds == 0) return smoother(theta, damped);
  const double gain = std::max(kLeastGain, std::log(approximation.residual / goal) / capacity);
  return Filter::with_gain({&damped, 1}, theta, gain * (1 + 0.5 * approximation.poor_rounds),
                           theta);
}

/// What is left to gain is shared equally among the fewest rounds that can gain it.
struct RoundsLeft {
  RoundsLeft(double residual, double target)
      : count(std::ceil(std::log(target / residual) / std::log(kDeepestRoundOfRoots))),
        gain_of_each(std::pow(target / residual, 1 / count)) {}

  double count;
  double gain_of_each;
};

}  // namespace

// The first product p(A)x = p(θ)x + q(A)r needs only the residual.
bool correct_by_arnoldi(const Round& round) try {
  Approximation& approximation = round.approximation;
  const double theta = approximation.levels[0];
  const double residual = approximation.residual;
  if (!(theta < approximation.filter.damped.low)) return false;
  const double goal = std::max(round.target, kDeepestRound * residual);
  Krylov krylov(2 * round.spare.count - 2, false);
  const Filter filter = filter_of_round(approximation, goal, krylov.capacity());
  Operator& op = *round.problem.floats->op;
  Backend& floats = *round.problem.floats->backend;
  const VectorSet pair = floats.reuse(round.spare.first(1), round.spare.size);
  floats.convert(1 / round.length, round.x, 0, pair[0]);
  floats.convert(1 / round.length / residual, round.residual, 0, pair[1]);
  const VectorSet v = floats.reuse(round.spare, round.spare.size);
  const Vector scratch = v[v.count - 1];

  krylov.hidden_components.resize(v.count);
  filter.apply_quotient(op, theta, v[1], scratch, floats, round.poll);
  approximation.count_float_steps(filter.degree - 1);
  krylov.extend(floats, v, {});
  krylov.h(0, 0) = filter.value_at(theta) + residual * krylov.h(0, 0);
  krylov.h(1, 0) *= residual;

  for (;;) {
    const EigenPair leading = eigenpairs(krylov.active_part(), Order::kDescending, false)[0];
    const double filtered = leading.value.real();
    if (leading.value.imag() != 0 || !(filtered > 1)) return false;
    // The last product comes free, and is better than the Ritz vector by its filtered value.
    std::vector<double> terms = krylov.image_of(leading.vector);
    const double expected = residual * std::abs(terms.back() / krylov.h(1, 0)) / filtered;
    if (expected <= goal || approximation.rounds == 0 || krylov.size == krylov.capacity()) {
      approximation.condition = std::max(approximation.condition, leading.condition);
      for (double& term : terms) term /= filtered * residual;
      floats.combine(v.slice(1, krylov.size), std::span(terms).subspan(1), 0, scratch);
      round.problem.backend->convert(residual, scratch, terms[0] * residual / round.length,
                                     round.x);
      return true;
    }
    filter.apply(op, v[krylov.size], v[krylov.size + 1], scratch, round.poll);
    approximation.count_float_steps(filter.degree);
    krylov.extend(floats, v, {});
  }
} catch (const Breakdown&) {
  return false;
}

// A warm start would save no more steps than it takes.
void start_by_roots(const Round& round) {
  constexpr double kNearlyFlat = 30;  // with 2% of noise, so that it holds some of every level
  constexpr double kResidualOfAFlatVector = 4;
  Approximation& approximation = round.approximation;
  RootSequence& roots = *approximation.roots;
  Backend& floats = *round.problem.floats->backend;
  const VectorSet v = floats.reuse(round.spare.first(1), round.spare.size);
  const int restored = approximation.steps_of_round;
  if (restored == 0) floats.fill(v[1], {scramble(round.problem.seed), kNearlyFlat});
  approximation.residual = kResidualOfAFlatVector;
  const double goal = RoundsLeft(approximation.residual, round.target).gain_of_each;
  for (int steps = 2; roots.height() > goal; steps += 2) {
    approximation.count_float_steps(2);
    if (steps <= restored) {
      roots.next();
      roots.next();
      continue;
    }
    roots.apply_pair(*round.problem.floats->op, v[1], v[0]);
    round.poll_within(steps, v[1]);
  }
  round.problem.backend->convert(1, v[1], 0, round.x);
}

// A root z takes x + δ to (z − A)(x + δ)/(z − θ), and so δ to ((z − A)δ − r)/(z − θ).
void correct_by_roots(const Round& round) {
  Approximation& approximation = round.approximation;
  RootSequence& roots = *approximation.roots;
  const double theta = approximation.levels[0];
  const RoundsLeft left(approximation.residual, round.target);
  // Rounding has brought the low levels back. They stand so oblique to the ground state that they
  // would move its energy by far more than their residual, so the last round removes them again.
  if (left.count == 1 && left.gain_of_each < kMereTouch) roots.revive_levels();
  const double goal = roots.height() * left.gain_of_each;

  Backend& floats = *round.problem.floats->backend;
  const Vector r = floats.reuse(round.spare.first(1), round.spare.size)[0];
  floats.convert(1 / round.length / approximation.residual, round.residual, 0, r);
  const VectorSet v = floats.reuse(round.spare.first(2), round.spare.size);
  Vector delta = r;  // times `factor`
  double factor = -1 / (roots.next() - theta);
  for (int steps = 1; roots.height() > goal; ++steps, factor = 1) {
    const double root = roots.next();
    const double scale = 1 / (root - theta);
    const Vector next = v[2 - steps % 2];
    if (steps > approximation.steps_of_round) {
      round.problem.floats->op->step({-scale * factor, scale * factor * root, -scale}, delta, r,
                                     next);
      if (steps % 2 == 1) round.poll_within(steps, next);
    }
    approximation.count_float_steps(1);
    delta = next;
  }
  round.problem.backend->convert(factor * approximation.residual, delta, 1 / round.length, round.x);
}

}  // namespace robin
