#include "solver/float_search.hpp"

#include <array>

#include "solver/accuracy.hpp"
#include "solver/conditioning.hpp"
#include "solver/correction.hpp"
#include "solver/screening.hpp"

namespace robin {
namespace {

/// A round that does not divide the residual by this much is poor, and sharpens the filter.
constexpr double kPoorRound = 4;
constexpr int kMostPoorRounds = 4;
/// In gaps. Until the level is this close to the guide's, the guide's stands in for it. So the
/// corrections cannot converge to a level that the guide knows nothing of.
constexpr double kNearTheGuide = 0.1;
/// In units of the target. Below it a level moves by rounding, which shows no conditioning.
constexpr double kTellingResidual = 100;

class Refinement {
 public:
  Refinement(const Problem& problem, Approximation& approximation)
      : problem_(problem),
        doubles_(*problem.backend),
        x_(approximation.vectors_in(problem.room)),
        spare_(problem.room.first(problem.room.count - 1)),
        saved_(approximation),
        approximation_(approximation),
        supervisor_(problem, approximation.stage(), saved_, x_),
        within_round_(problem, Stage::kWithinRound, unfinished_, problem.room.last(2)),
        target_(target_residual(problem, spectral_radius(problem))) {}

  std::optional<Solution> run() {
    if (approximation_.roots && approximation_.rounds == 0) {
      start();
      finish_round();
      supervisor_.finished_iteration();
    }
    for (;; supervisor_.finished_iteration()) {
      if (approximation_.steps_of_round == 0) supervisor_.poll(1);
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
      finish_round();
      if (!goes_on) return std::nullopt;
    }
  }

 private:
  Vector residual() const { return spare_[1]; }

  /// The first round of a guided solve, which has had no search to give it a vector.
  void start() {
    if (problem_.start.empty()) return start_by_roots(next_round());
    doubles_.upload(problem_.start, x_[0], 0);
    approximation_.residual = HUGE_VAL;  // not yet known, so the next round cannot count as poor
  }

  /// Leaves Ax − θx in `residual`, for the Rayleigh quotient θ.
  CheckedLevel check() {
    double& theta = approximation_.levels[0];
    doubles_.reuse(spare_.slice(1, 1), spare_.size);
    problem_.op->step({1, -theta, 0}, x_[0], residual(), residual());
    ++approximation_.steps;
    const std::vector<double> products = doubles_.dots(as_set(residual()), x_[0]);
    length_ = std::sqrt(products[1]);
    const double change = products[0] / products[1];
    long double value = static_cast<long double>(theta) + change;
    if (const auto& roots = approximation_.roots;
        roots && std::abs(value - roots->ground_state()) > kNearTheGuide * roots->gap())
      value = roots->ground_state();
    if (approximation_.residual > kTellingResidual * target_)
      approximation_.condition =
          std::max(approximation_.condition, condition_shown_by(change, approximation_.residual));
    const double shift = theta - static_cast<double>(value);
    const double square = shift == 0 ? doubles_.dots(x_.first(0), residual())[0]
                                     : doubles_.add_and_dot(x_, {&shift, 1}, residual())[1];
    theta = static_cast<double>(value);
    return {theta, value, std::sqrt(square) / length_, 1};
  }

  Round next_round() {
    const std::optional<RootSequence>& roots = approximation_.roots;
    const double per_height =
        roots && approximation_.rounds > 0 ? approximation_.residual / roots->height() : 1;
    const auto poll = [this] { supervisor_.poll(1); };
    const auto poll_within = [this, &roots, per_height](int steps, Vector so_far) {
      supervisor_.report(per_height * roots->height(), target_);
      steps_of_round_ = steps;
      within_round_.finished_iteration();
      bool has_borrowed = false;
      within_round_.poll(2, [&] {
        doubles_.convert(1, so_far, 0, doubles_.reuse(spare_.last(1), spare_.size)[0]);
        has_borrowed = true;
      });
      if (has_borrowed) problem_.floats->backend->reuse(spare_.last(1), spare_.size);
    };
    return {problem_, approximation_, x_[0], length_,    residual(),
            spare_,   target_,        poll,  poll_within};
  }

  void finish_round() {
    ++approximation_.rounds;
    approximation_.steps_of_round = 0;
    saved_ = approximation_;
  }

  /// Returns whether the refinement can go on.
  bool correct() {
    if (!std::isfinite(approximation_.residual)) return false;
    const Round round = next_round();
    if (!approximation_.roots) return correct_by_arnoldi(round);
    correct_by_roots(round);
    return true;
  }

  /// An estimate of the first excited level, or nothing if the ground state x may be repeated.
  std::optional<double> next_level() {
    // Heights above the ground state, in units of `reach`: where the search's filter began to damp.
    constexpr double kAsGoodAsCopy = 0.01;
    constexpr double kStartOfDamping = 0.5;
    // The filter amplifies the ground state by this. With less, trials ran out of Krylov vectors.
    constexpr double kGain = 7;
    const double theta = approximation_.levels[0];
    Interval damped = approximation_.filter.damped;
    const double reach = damped.low - theta;
    if (!(reach > 0)) return std::nullopt;
    damped.low = theta + kStartOfDamping * reach;
    const Floats floats = *problem_.floats;
    const VectorSet room = floats.backend->reuse(spare_, spare_.size);
    floats.backend->convert(1 / length_, x_[0], 0, room[0]);
    const ScreeningResult found =
        screen(problem_, floats, room, {1, theta + kAsGoodAsCopy * reach},
               {damped, chebyshev_degree(damped, theta, kGain)}, {scramble(problem_.seed) - 1},
               [this] { supervisor_.poll(1); });
    approximation_.count_float_steps(found.steps);
    return found.is_clear ? std::optional(found.next_level) : std::nullopt;
  }

  Solution result(CheckedLevel level) {
    // With no search before them, a few rounds are all that show the condition number. This covers
    // the chance that they show too little, in seeded trials.
    constexpr double kMarginWithoutSearch = 2;
    const double condition =
        approximation_.condition * (approximation_.roots ? kMarginWithoutSearch : 1);
    InvariantSubspace line{
        Matrix(1, 1),
        with_errors(problem_, {&level, 1}, condition, levels_of(problem_, {&level, 1})),
        level.residual};
    line.projected(0, 0) = level.ritz_value.real();
    Solution solution = solution_from(problem_, std::move(line));
    doubt_lone_level(problem_, solution);
    if (problem_.goal.wants_gap && !solution.is_incomplete) {
      solution.next_level = next_level();
      solution.is_incomplete = !solution.next_level;
    }
    solution.found.steps = approximation_.steps;
    solution.found.float_steps = approximation_.float_steps;
    if (problem_.goal.wants_vectors)
      doubles_.combine(x_, std::array{1 / length_}, 0,
                       doubles_.reuse(spare_.first(1), spare_.size)[0]);
    return solution;
  }

  const Problem& problem_;
  Backend& doubles_;
  VectorSet x_;
  VectorSet spare_;
  Approximation& saved_;  // as of the last whole round, like x
  Approximation approximation_;
  int steps_of_round_ = 0;
  UnfinishedRound unfinished_{saved_, steps_of_round_};
  Supervisor<Approximation> supervisor_;
  Supervisor<UnfinishedRound> within_round_;
  double target_;
  double length_ = 1;  // of x
};

}  // namespace

std::optional<Solution> refine(const Problem& problem, Approximation& approximation) {
  return Refinement(problem, approximation).run();
}

}  // namespace robin
