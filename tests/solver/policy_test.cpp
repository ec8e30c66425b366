// The decisions of an Arnoldi search, one at a time and without an operator.
#include "solver/conditioning.hpp"
#include "solver/locking.hpp"
#include "solver/remedies.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

/// A spectrum in [0, 100], whose wanted levels are guessed to end at 2.
Problem problem_of(int levels) {
  Problem problem;
  problem.prior.bounds = {0, 100};
  problem.prior.guess = {0, 2};
  problem.goal.levels = levels;
  return problem;
}

/// What a filter shows of these levels.
Observation seeing(const Filter& filter, const std::vector<double>& levels, int iterations) {
  Observation seen{{}, iterations, false, false};
  for (const double level : levels) seen.filtered.push_back(filter.value_at(level));
  return seen;
}

RitzValues ritz_values_of(const std::vector<double>& filtered) {
  const auto size = static_cast<int>(filtered.size());
  Matrix diagonal(size, size);
  for (int i = 0; i < size; ++i) diagonal(i, i) = filtered[i];
  return {ordered_schur(diagonal, Order::kDescending, true), Order::kDescending,
          std::vector<double>(size)};
}

TEST(Steering, LeavesAGoodFilterAlone) {
  const Problem problem = problem_of(3);
  const Steering steering(problem, 20, false);
  const Filter filter = steering.first();
  EXPECT_GT(filter.damped.low, 2);
  EXPECT_NEAR(std::log(2 * filter.value_at(0)), 5, 0.3);
  Observation seen = seeing(filter, {0, 0.7, 1.4, 2}, 40);
  seen.may_lower_cut = true;
  EXPECT_FALSE(steering.retuned(filter, seen));
}

TEST(Steering, RaisesACutThatDampsWantedLevelsOnceTheyShouldHaveShown) {
  const Problem problem = problem_of(3);
  const Steering steering(problem, 20, false);
  const Filter filter = steering.first();
  EXPECT_FALSE(steering.retuned(filter, seeing(filter, {0, 1, 5, 6}, 6)));
  const auto retuning = steering.retuned(filter, seeing(filter, {0, 1, 5, 6}, 20));
  ASSERT_TRUE(retuning);
  EXPECT_EQ(retuning->reason, Retuning::kCutTooLow);
  EXPECT_NEAR(retuning->filter.damped.low, 2 * filter.damped.low, 1e-9);
}

TEST(Steering, LowersAGainThatWouldSwampTheLastLevel) {
  const Problem problem = problem_of(3);
  const Filter filter{{30, 100}, 12};
  const auto retuning =
      Steering(problem, 20, false).retuned(filter, seeing(filter, {0, 10, 20, 25}, 5));
  ASSERT_TRUE(retuning);
  EXPECT_EQ(retuning->reason, Retuning::kGainTooHigh);
  EXPECT_EQ(retuning->filter.damped.low, 30);
  EXPECT_LT(retuning->filter.value_at(0), 1e3);
}

TEST(Steering, LowersAHighCutOnlyOnCredibleValues) {
  const Problem problem = problem_of(3);
  const Steering steering(problem, 20, false);
  const Filter filter{{30, 100}, 4};
  Observation seen = seeing(filter, {0, 0.7, 1.4, 2}, 20);
  EXPECT_FALSE(steering.retuned(filter, seen));
  seen.may_lower_cut = true;
  const auto retuning = steering.retuned(filter, seen);
  ASSERT_TRUE(retuning);
  EXPECT_EQ(retuning->reason, Retuning::kCutTooHigh);
  EXPECT_THAT(retuning->filter.damped.low, testing::AllOf(testing::Gt(2), testing::Lt(3)));

  RitzValues ritz = ritz_values_of({50, 2});
  EXPECT_TRUE(is_credible(ritz));
  ritz.residuals[0] = -5;
  EXPECT_FALSE(is_credible(ritz));
}

TEST(Steering, MeetsAStallWithMoreGainAndThenWithALowerCut) {
  const Problem problem = problem_of(1);
  const Steering steering(problem, 8, false);
  Filter filter = steering.first();
  const double first_cut = filter.damped.low;
  for (const bool keeps_cut : {true, true, false}) {
    Observation seen = seeing(filter, {0, 0.001}, 30);
    seen.has_stalled = true;
    const auto retuning = steering.retuned(filter, seen);
    ASSERT_TRUE(retuning);
    EXPECT_EQ(retuning->reason, Retuning::kStalled);
    EXPECT_GT(retuning->filter.degree, 1.5 * filter.degree);
    filter = retuning->filter;
    EXPECT_EQ(filter.damped.low == first_cut, keeps_cut);
  }
}

TEST(Remedies, AStallIsTwoRestartsWithoutADigit) {
  StallWatch watch;
  watch.observe(1e-2, 1);
  watch.observe(2e-3, 20);
  EXPECT_FALSE(watch.has_stalled(20, 8));
  EXPECT_TRUE(watch.has_stalled(22, 8));
  watch.observe(5e-4, 22);
  EXPECT_FALSE(watch.has_stalled(40, 8));
}

TEST(Remedies, FloatsGiveUpLongBeforeDoublesDo) {
  Effort effort{.levels = 1,
                .capacity = 8,
                .iterations = 30,
                .steps = 300,
                .retunings = 0,
                .has_stalled = false};
  EXPECT_FALSE(is_too_slow_for_floats(effort) || needs_power_method(effort) ||
               has_run_out(effort) || is_early(effort));
  effort.has_stalled = true;
  EXPECT_TRUE(needs_power_method(effort));
  EXPECT_FALSE(is_too_slow_for_floats(effort));
  effort.retunings = 3;
  EXPECT_TRUE(is_too_slow_for_floats(effort) && may_retune(effort));
  EXPECT_FALSE(has_run_out(effort));
  effort.steps = 36'000;
  EXPECT_TRUE(has_run_out(effort));
  effort.levels = 4;
  EXPECT_FALSE(has_run_out(effort) || needs_power_method(effort));
  effort.retunings = 30;
  EXPECT_FALSE(may_retune(effort));
}

TEST(Remedies, ARetryDampsAFalseGroundStateOrGoesOnGently) {
  const Problem problem = problem_of(1);
  const Steering steering(problem, 8, false);
  Attempt attempt{0, steering.first(), {1.0, 1e-12}, 1, HUGE_VAL};
  EXPECT_FALSE(retry_for(attempt, problem, steering));

  attempt.shortfall = 100;
  const auto gentle = retry_for(attempt, problem, steering);
  ASSERT_TRUE(gentle);
  EXPECT_EQ(gentle->reason, Retry::kLargeResidual);
  EXPECT_LT(gentle->filter.degree, attempt.filter.degree);

  attempt.upper_bound = 0.5;
  const auto afresh = retry_for(attempt, problem, steering);
  ASSERT_TRUE(afresh);
  EXPECT_EQ(afresh->reason, Retry::kMissedGroundState);
  EXPECT_GT(afresh->filter.value_at(0.5), 1e3 * afresh->filter.value_at(1));

  attempt.earlier_attempts = 2;
  EXPECT_FALSE(retry_for(attempt, problem, steering));
}

TEST(Locking, KeepsAClusterWholeAndSeeksItsCopiesOnlyForTheirStructure) {
  const RitzValues ritz = ritz_values_of({90, 40, 40 - 1e-7, 38, 20, 5, 1});
  const Locking plain({.levels = 2}, 20);
  const Locking structured({.levels = 2, .wants_structure = true}, 20);
  EXPECT_EQ(plain.whole_clusters(ritz, 1), 1);
  EXPECT_EQ(plain.whole_clusters(ritz, 2), 3);
  EXPECT_EQ(plain.whole_clusters(ritz, 2, true), 4);
  EXPECT_FALSE(plain.needs_all_copies(ritz, 3));
  EXPECT_TRUE(structured.needs_all_copies(ritz, 3));
  EXPECT_FALSE(Locking({.levels = 2, .wants_structure = true}, 7).needs_all_copies(ritz, 3));

  const RitzValues locked = ritz_values_of({90, 40, 40 - 1e-7});
  EXPECT_EQ(plain.value_to_rule_out(locked), 90);
  EXPECT_GT(plain.least_value_of_copy(locked), 40);
  EXPECT_EQ(structured.value_to_rule_out(locked), 40);
  EXPECT_LT(structured.least_value_of_copy(locked), 40 - 1e-7);
  EXPECT_EQ(structured.kept_with_copy(ritz_values_of({90, 40, 40, 40})), 4);
  EXPECT_EQ(structured.kept_with_copy(ritz_values_of({90, 90, 40})), 2);
}

TEST(Locking, NeedsSpareLevelsOnlyIfAWantedOneMayBeComplex) {
  const Locking locking({.levels = 5, .spare_levels = 3, .spares_if_complex = 2}, 20);
  RitzValues ritz = ritz_values_of({90, 40, 30, 20, 10, 5});
  ritz.schur.values[3] = {12, 16};
  EXPECT_EQ(locking.needed_levels(ritz), 3);
  for (const Complex off_the_axis : {Complex(18, 24), Complex(-30, 0)}) {
    ritz.schur.values[2] = off_the_axis;
    EXPECT_EQ(locking.needed_levels(ritz), 5);
  }
}

TEST(Conditioning, ShowsInTheRestOfTheBasisAndInTheHistory) {
  RitzValues ritz = ritz_values_of({3, 2});
  ritz.schur.t(0, 1) = 100;
  ConditionWatch measured;
  measured.measure(ritz, 1, 1);
  EXPECT_NEAR(measured.outer_condition, std::hypot(1, 100), 1e-9);

  ConditionWatch followed;
  followed.follow(9, 0.1);
  followed.follow(10, 1e-6);  // the step from so large a residual shows nothing
  EXPECT_EQ(followed.outer_condition, 1);
  followed.follow(10.001, 1e-8);
  EXPECT_NEAR(followed.outer_condition, 2000, 1e-3);
}

}  // namespace
}  // namespace robin::test
