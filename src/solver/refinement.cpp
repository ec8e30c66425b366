#include "solver/refinement.hpp"

#include <array>

#include "solver/accuracy.hpp"
#include "solver/krylov.hpp"

namespace robin {
namespace {

/// Rounding keeps one round from lowering the residual further than this.
constexpr double kDeepestRound = 1e-5;
/// A round that does not divide the residual by this much is poor, and sharpens the filter.
constexpr double kPoorRound = 4;
constexpr int kMostPoorRounds = 4;

class Refinement {
 public:
  Refinement(const Problem& problem, Basis room, Lead& lead)
      : problem_(problem),
        doubles_(*problem.backend),
        floats_(*problem.floats->backend),
        x_(lead.vectors_in(room)),
        spare_(room.first(room.count - 1)),
        saved_(lead),
        lead_(lead),
        supervisor_(problem, Stage::kRefinement, saved_, x_),
        target_(target_residual(problem, spectral_radius(problem))) {}

  std::optional<Eigenvalues> run() {
    for (;; supervisor_.finished_iteration()) {
      supervisor_.poll(1);
      const CheckedLevel level = check();
      supervisor_.report(level.residual, target_);
      const bool is_poor = lead_.rounds > 0 && !(level.residual < lead_.residual / kPoorRound);
      // The target is a quarter of the tolerance, and a near miss is not worth a round.
      if (level.residual <= (is_poor ? kRetryShortfall : 2) * target_) return result(level);
      lead_.poor_rounds += is_poor ? 1 : 0;
      lead_.residual = level.residual;
      const bool goes_on = lead_.poor_rounds < kMostPoorRounds && correct();
      ++lead_.rounds;
      saved_ = lead_;
      if (!goes_on) return std::nullopt;
    }
  }

 private:
  Vector residual() const { return spare_[spare_.count - 1]; }

  /// Leaves Ax − θx in `residual`, for the Rayleigh quotient θ.
  CheckedLevel check() {
    double& theta = lead_.levels[0];
    doubles_.reuse(spare_, spare_.size);
    problem_.op->step({1, -theta, 0}, x_[0], residual(), residual());
    ++lead_.steps;
    const std::vector<double> products = doubles_.dots(as_basis(residual()), x_[0]);
    length_ = std::sqrt(products[1]);
    const double change = products[0] / products[1];
    const long double value = static_cast<long double>(theta) + change;
    // A level moves by at most its condition number times its residual.
    if (lead_.residual > 100 * target_)
      lead_.condition = std::max(lead_.condition, 2 * std::abs(change) / lead_.residual);
    doubles_.combine(x_, std::array{theta - static_cast<double>(value)}, 1, residual());
    theta = static_cast<double>(value);
    return {value, std::sqrt(doubles_.dots(x_.first(0), residual())[0]) / length_};
  }

  int capacity() const { return 2 * spare_.count - 2; }

  /// The search leaves mostly its rounding, which is noise, so the first round only smooths. The
  /// others have few steps in which to remove the undamped levels, and so take a lower cut.
  Filter next_filter(double goal) const {
    const double theta = lead_.levels[0];
    Interval damped = lead_.filter.damped;
    damped.low = theta + 0.7 * (damped.low - theta) / (1 + lead_.poor_rounds);
    if (lead_.rounds == 0) return smoother(theta, damped);
    const double gain = std::max(2.7, std::log(lead_.residual / goal) / capacity());
    return Filter::with_gain({&damped, 1}, theta, gain * (1 + 0.5 * lead_.poor_rounds), theta);
  }

  /// Arnoldi from x, whose first product p(A)x = p(θ)x + q(A)r needs only the residual r. Returns
  /// false if the level does not stand out any more.
  bool correct() try {
    const double theta = lead_.levels[0];
    if (!(theta < lead_.filter.damped.low)) return false;
    const double goal = std::max(target_, kDeepestRound * lead_.residual);
    const Filter filter = next_filter(goal);
    const auto poll = [&] { supervisor_.poll(1); };
    Operator& op = *problem_.floats->op;
    const Basis pair = floats_.reuse(spare_.first(1), spare_.size);
    floats_.convert(1 / length_, x_[0], 0, pair[0]);
    floats_.convert(1 / length_ / lead_.residual, residual(), 0, pair[1]);
    const Basis v = floats_.reuse(spare_, spare_.size);
    const Vector scratch = v[v.count - 1];

    Krylov krylov(capacity());
    krylov.phantom.resize(v.count);
    filter.apply_quotient(op, theta, v[1], scratch, floats_, poll);
    lead_.count_float_steps(filter.degree - 1);
    krylov.extend(floats_, v, {});
    krylov.h(0, 0) = filter.value_at(theta) + lead_.residual * krylov.h(0, 0);
    krylov.h(1, 0) *= lead_.residual;

    for (;;) {
      const EigenSystem system = eigen_system(krylov.active_part(), Order::kDescending, false);
      const double strength = system.values[0].real();
      if (system.values[0].imag() != 0 || !(strength > 1)) return false;
      // The last product comes free, and is better than the Ritz vector by its strength.
      std::vector<double> terms = krylov.image_of(system.vectors.column(0));
      const double expected = lead_.residual * std::abs(terms.back() / krylov.h(1, 0)) / strength;
      if (expected <= goal || lead_.rounds == 0 || krylov.size == krylov.capacity()) {
        lead_.condition = std::max(lead_.condition, system.conditions[0]);
        for (double& term : terms) term /= strength * lead_.residual;
        floats_.combine(v.slice(1, krylov.size), std::span(terms).subspan(1), 0, scratch);
        doubles_.convert(lead_.residual, scratch, terms[0] * lead_.residual / length_, x_[0]);
        return true;
      }
      filter.apply(op, v[krylov.size], v[krylov.size + 1], scratch, poll);
      lead_.count_float_steps(filter.degree);
      krylov.extend(floats_, v, {});
    }
  } catch (const Breakdown&) {
    return false;
  }

  Eigenvalues result(CheckedLevel level) const {
    const EigenSystem system{{static_cast<double>(level.value)}, {}, {1}};
    Eigenvalues found = with_errors(problem_, system, {&level, 1}, lead_.condition);
    if (problem_.wants_structure) found.repeated.emplace();
    doubt_lone_level(problem_, found);
    found.steps = lead_.steps;
    found.float_steps = lead_.float_steps;
    if (problem_.on_vector && !found.is_incomplete) problem_.on_vector(0, x_[0]);
    return found;
  }

  const Problem& problem_;
  Backend& doubles_;
  Backend& floats_;
  Basis x_;
  Basis spare_;
  Lead& saved_;  // as of the last whole round, like x
  Lead lead_;
  Supervisor<Lead> supervisor_;
  double target_;
  double length_ = 1;  // of x
};

}  // namespace

std::optional<Eigenvalues> refine(const Problem& problem, Basis room, Lead& lead) {
  return Refinement(problem, room, lead).run();
}

}  // namespace robin
