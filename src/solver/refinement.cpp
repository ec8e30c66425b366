#include "solver/refinement.hpp"

#include <array>

#include "solver/accuracy.hpp"
#include "solver/conditioning.hpp"

namespace robin {
namespace {

/// Rounding keeps one round from lowering the residual further than this.
constexpr double kDeepestRound = 1e-5;
/// A round that does not divide the residual by this much is poor, and sharpens the filter.
constexpr double kPoorRound = 4;
constexpr int kMostPoorRounds = 4;
/// A round has few steps in which to remove the undamped levels, so its cut lies at this share of
/// the search's reach.
constexpr double kShareOfReach = 0.7;
/// Below this gain, orthogonalisation would cost more than the steps.
constexpr double kLeastGain = 2.7;
/// In units of the target. Below it a level moves by rounding, which shows no conditioning.
constexpr double kTellingResidual = 100;

class Refinement {
 public:
  Refinement(const Problem& problem, Approximation& approximation)
      : problem_(problem),
        doubles_(*problem.backend),
        floats_(*problem.floats->backend),
        x_(approximation.vectors_in(problem.room)),
        spare_(problem.room.first(problem.room.count - 1)),
        saved_(approximation),
        approximation_(approximation),
        supervisor_(problem, Stage::kRefinement, saved_, x_),
        target_(target_residual(problem, spectral_radius(problem))) {}

  std::optional<Solution> run() {
    for (;; supervisor_.finished_iteration()) {
      supervisor_.poll(1);
      const CheckedLevel level = check();
      supervisor_.report(level.residual, target_);
      trace(problem_, "refinement {}, step {}: residual {:.1e} of {:.1e} wanted",
            approximation_.rounds, approximation_.steps, level.residual, target_);
      const bool is_poor =
          approximation_.rounds > 0 && !(level.residual < approximation_.residual / kPoorRound);
      // The target is a quarter of the tolerance, and a near miss is not worth a round.
      if (level.residual <= (is_poor ? kRetryShortfall : 2) * target_) return result(level);
      approximation_.poor_rounds += is_poor ? 1 : 0;
      approximation_.residual = level.residual;
      const bool goes_on = approximation_.poor_rounds < kMostPoorRounds && correct();
      ++approximation_.rounds;
      saved_ = approximation_;
      if (!goes_on) return std::nullopt;
    }
  }

 private:
  Vector residual() const { return spare_[spare_.count - 1]; }

  /// Leaves Ax − θx in `residual`, for the Rayleigh quotient θ.
  CheckedLevel check() {
    double& theta = approximation_.levels[0];
    doubles_.reuse(spare_, spare_.size);
    problem_.op->step({1, -theta, 0}, x_[0], residual(), residual());
    ++approximation_.steps;
    const std::vector<double> products = doubles_.dots(as_basis(residual()), x_[0]);
    length_ = std::sqrt(products[1]);
    const double change = products[0] / products[1];
    const long double value = static_cast<long double>(theta) + change;
    if (approximation_.residual > kTellingResidual * target_)
      approximation_.condition =
          std::max(approximation_.condition, condition_shown_by(change, approximation_.residual));
    doubles_.combine(x_, std::array{theta - static_cast<double>(value)}, 1, residual());
    theta = static_cast<double>(value);
    return {theta, value, std::sqrt(doubles_.dots(x_.first(0), residual())[0]) / length_, 1};
  }

  int capacity() const { return 2 * spare_.count - 2; }

  /// The search leaves mostly its rounding, which is noise, so the first round only smooths.
  Filter next_filter(double goal) const {
    const double theta = approximation_.levels[0];
    Interval damped = approximation_.filter.damped;
    damped.low = theta + kShareOfReach * (damped.low - theta) / (1 + approximation_.poor_rounds);
    if (approximation_.rounds == 0) return smoother(theta, damped);
    const double gain = std::max(kLeastGain, std::log(approximation_.residual / goal) / capacity());
    return Filter::with_gain({&damped, 1}, theta, gain * (1 + 0.5 * approximation_.poor_rounds),
                             theta);
  }

  /// Arnoldi from x, whose first product p(A)x = p(θ)x + q(A)r needs only the residual r. Returns
  /// false if the level does not stand out any more.
  bool correct() try {
    const double theta = approximation_.levels[0];
    if (!(theta < approximation_.filter.damped.low)) return false;
    const double goal = std::max(target_, kDeepestRound * approximation_.residual);
    const Filter filter = next_filter(goal);
    const auto poll = [&] { supervisor_.poll(1); };
    Operator& op = *problem_.floats->op;
    const Basis pair = floats_.reuse(spare_.first(1), spare_.size);
    floats_.convert(1 / length_, x_[0], 0, pair[0]);
    floats_.convert(1 / length_ / approximation_.residual, residual(), 0, pair[1]);
    const Basis v = floats_.reuse(spare_, spare_.size);
    const Vector scratch = v[v.count - 1];

    Krylov krylov(capacity());
    krylov.hidden_components.resize(v.count);
    filter.apply_quotient(op, theta, v[1], scratch, floats_, poll);
    approximation_.count_float_steps(filter.degree - 1);
    krylov.extend(floats_, v, {});
    krylov.h(0, 0) = filter.value_at(theta) + approximation_.residual * krylov.h(0, 0);
    krylov.h(1, 0) *= approximation_.residual;

    for (;;) {
      const EigenPair leading = eigenpairs(krylov.active_part(), Order::kDescending, false)[0];
      const double filtered = leading.value.real();
      if (leading.value.imag() != 0 || !(filtered > 1)) return false;
      // The last product comes free, and is better than the Ritz vector by its filtered value.
      std::vector<double> terms = krylov.image_of(leading.vector);
      const double expected =
          approximation_.residual * std::abs(terms.back() / krylov.h(1, 0)) / filtered;
      if (expected <= goal || approximation_.rounds == 0 || krylov.size == krylov.capacity()) {
        approximation_.condition = std::max(approximation_.condition, leading.condition);
        for (double& term : terms) term /= filtered * approximation_.residual;
        floats_.combine(v.slice(1, krylov.size), std::span(terms).subspan(1), 0, scratch);
        doubles_.convert(approximation_.residual, scratch,
                         terms[0] * approximation_.residual / length_, x_[0]);
        return true;
      }
      filter.apply(op, v[krylov.size], v[krylov.size + 1], scratch, poll);
      approximation_.count_float_steps(filter.degree);
      krylov.extend(floats_, v, {});
    }
  } catch (const Breakdown&) {
    return false;
  }

  Solution result(CheckedLevel level) const {
    InvariantSubspace line{
        Matrix(1, 1), with_errors(problem_, {&level, 1}, approximation_.condition), level.residual};
    line.projected(0, 0) = level.ritz_value.real();
    Solution solution = solution_from(problem_, std::move(line));
    doubt_lone_level(problem_, solution);
    solution.found.steps = approximation_.steps;
    solution.found.float_steps = approximation_.float_steps;
    if (problem_.goal.wants_vectors) doubles_.combine(x_, std::array{1 / length_}, 0, spare_[0]);
    return solution;
  }

  const Problem& problem_;
  Backend& doubles_;
  Backend& floats_;
  Basis x_;
  Basis spare_;
  Approximation& saved_;  // as of the last whole round, like x
  Approximation approximation_;
  Supervisor<Approximation> supervisor_;
  double target_;
  double length_ = 1;  // of x
};

}  // namespace

std::optional<Solution> refine(const Problem& problem, Approximation& approximation) {
  return Refinement(problem, approximation).run();
}

}  // namespace robin
