#include "jobs/sized_job.hpp"
#include "model/kac.hpp"
#include "robin/robin.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

std::vector<Sample> sampled(int count, double noise, const std::function<Real(Real)>& value) {
  std::vector<Sample> samples;
  for (int n = 2; n <= 2 * count; n += 2)
    samples.push_back({n, value(n) + noise * Noise{}(n), noise});
  return samples;
}

TEST(Extrapolation, FindsTheLimitOfKnownPowersAndOfTheirLogarithm) {
  const auto value = [](Real n) { return 3 + 2 / std::sqrt(n) - 5 / n + std::log(n) / n; };
  const Limit limit = *extrapolate(sampled(12, 1e-16, value), {0.5});
  EXPECT_NEAR(limit.value, 3, limit.error);
  EXPECT_LT(limit.error, 0.02);
}

TEST(Extrapolation, ResolvesNothingThatHasNoLimitInSight) {
  for (const auto& value : std::vector<std::function<Real(Real)>>{
           [](Real n) { return n / 10; }, [](Real n) { return std::log(n); },
           [](Real n) { return std::sin(n); }, [](Real) { return NAN; }}) {
    const Limit limit = *extrapolate(sampled(9, 1e-14, value), {3});
    EXPECT_FALSE(limit.resolved());
    EXPECT_TRUE(std::isfinite(limit.value) && std::isfinite(limit.error));
  }
  const auto flat = sampled(9, 1e-14, [](Real) { return 1; });
  EXPECT_TRUE(extrapolate(flat, {3, 10})->resolved());
  EXPECT_EQ(extrapolate(flat, {3, 50})->doubt, Doubt::kNotAsymptotic);
}

TEST(Extrapolation, NeedsFiveSizes) {
  const auto value = [](Real n) { return 1 / n; };
  EXPECT_FALSE(extrapolate(sampled(4, 0, value), {1.5}));
  EXPECT_TRUE(extrapolate(sampled(5, 0, value), {1.5}));
}

TEST(Extrapolation, LowersItsOrderAsTheNoiseRises) {
  const auto value = [](Real n) { return 2 + std::expm1(1 / n) + std::pow(n, -3); };
  const Limit clean = *extrapolate(sampled(12, 1e-16, value), {30});
  const Limit noisy = *extrapolate(sampled(12, 1e-6, value), {30});
  EXPECT_LT(clean.error, 1e-7);
  EXPECT_GT(noisy.error, 1e-6);
  EXPECT_LT(noisy.order, clean.order);
  for (const Limit& limit : {clean, noisy}) EXPECT_NEAR(limit.value, 2, limit.error);
}

TEST(Extrapolation, KnowsNothingOfKacWeights) {
  // Shifting every sample shifts the limit and leaves the error: no value is preferred.
  const auto value = [](Real n) { return 0.3L / n + std::pow(n, -1.5L) + std::exp(-n); };
  const Limit base = *extrapolate(sampled(10, 1e-13, value), {1.5});
  const Limit shifted =
      *extrapolate(sampled(10, 1e-13, [&](Real n) { return value(n) + 0.01234L; }), {1.5});
  EXPECT_NEAR(shifted.value - base.value, 0.01234, 1e-10);
  EXPECT_NEAR(shifted.error / base.error, 1, 1e-3);
}

TEST(Tracking, FollowsLevelsThroughTheirCrossings) {
  const std::vector<std::function<Real(Real)>> levels{
      [](Real) { return 0; }, [](Real n) { return 1 + 9 / n; },
      [](Real n) { return 2 - 9 / n + 30 / (n * n); },
      [](Real n) { return 3 - 25 / n + 170 / (n * n); }};
  LevelTable table;
  for (int n = 10; n <= 24; n += 2) {
    table.emplace_back();
    for (const auto& level : levels) table.back().push_back({n, level(n), 1e-14});
    std::ranges::sort(table.back(), {}, &Sample::value);
  }
  const Tower tower = measure_tower(table, {3}, 4);
  for (int k = 0; k < 4; ++k) {
    const TowerLevel& level = tower.levels.at(k);
    EXPECT_EQ(level.k.value_or(3), k);  // the last curves too sharply to be resolved
    EXPECT_NEAR(level.weight.value, k, level.weight.error);
    ASSERT_EQ(level.track.gaps.size(), table.size());
    for (const Sample& gap : level.track.gaps) EXPECT_EQ(gap.value, levels[k](gap.nodes));
  }
}

TEST(Tracking, SharesNoLevelAndOwnsUpToOneThatAppearsLate) {
  LevelTable table;
  for (int n = 6; n <= 20; n += 2) {
    table.push_back({{n, 0, 1e-14}, {n, 1 - 1.0L / n, 1e-14}, {n, 2 - 2.0L / n, 1e-14}});
    if (n >= 18) table.back().push_back({n, 2.01L - 2.0L / n, 1e-14});
  }
  const Tower tower = measure_tower(table, {3}, 4);
  EXPECT_EQ(tower.levels.at(2).k, 2);
  EXPECT_EQ(tower.levels.at(3).weight.doubt, Doubt::kNotFollowed);
  EXPECT_FALSE(tower.levels[3].k);
  EXPECT_LE(tower.character.size(), 2U);
}

TEST(Weights, ErrorBarsAreHonestOverThePapersSectors) {
  // Bethe's energies stand in for a diagonalisation's, with that one's error and rounding.
  std::vector<double> ratios;
  for (int tenths = 1; tenths <= 9; ++tenths) {
    for (int r = -3; r <= 3; ++r) {
      for (const int s : {1, 2, 5}) {
        const double lambda = times_pi(tenths / 10.0L);
        const Realisation where = realise(kOneEdge, lambda, r, s);
        const Chain chain({lambda, where.seam_width, s - 1});
        const Parity parity = where.parity.value_or(parity_of(s));
        std::vector<SolvedSize> sizes;
        for (const int nodes :
             rules_of(Engine::kLink, chain.boundary()).sequence(chain.boundary(), parity, 24, 1)) {
          const Real energy =
              solve_on_cpu(chain.sector(), nodes, {1, Engine::kBethe}).levels[0].real();
          sizes.push_back({nodes, {{{energy + 1e-14 * Noise{}(nodes + r), 1e-13, true}}}});
        }
        for (const TowerLevel& level : analyse(chain, parity, sizes, 1).tower.levels) {
          ratios.push_back(std::abs(level.weight.value -
                                    static_cast<double>(chain.boundary().predict(parity).weight)) /
                           level.weight.error);
        }
      }
    }
  }
  std::ranges::sort(ratios);
  ASSERT_GT(ratios.size(), 160U);
  EXPECT_LT(ratios[ratios.size() * 95 / 100], 3);
  EXPECT_GT(ratios[ratios.size() / 2], 0.01);
}

TEST(Weights, BetheGivesSixDigitsAtTheCornersOfThePapersFigures) {
  for (const auto& [over_pi, r, s] : {std::tuple{1 / 3.0L, -7, 2}, {0.35L, 2, 7}, {0.85L, 7, 1}}) {
    const Realisation where = realise(kOneEdge, times_pi(over_pi), r, s);
    const SequenceResult weights = conformal_weights({times_pi(over_pi), where.seam_width, s - 1},
                                                     *where.parity, 1024, {1, Engine::kBethe});
    EXPECT_NEAR(weights.levels.at(0).value, kac_weight(1 - over_pi, r, s - 0.5L), 1e-6);
  }
}

TEST(Towers, TheVacuumOfLm35BeginsAsAVermaModule) {
  const Json sequence =
      cli_json("--model 3,5 --r 0 --s 1 --parity even --levels 7 --max-n 16")["sequences"][0];
  const std::vector<int> measured = sequence["character"]["measured"];
  ASSERT_GE(measured.size(), 4U);
  const auto verma = verma_character(static_cast<int>(measured.size()) - 1);
  EXPECT_EQ(measured, std::vector<int>(verma.begin(), verma.end()));
  ASSERT_EQ(sequence["levels"].size(), 7U);
  int j = 0;
  for (const int k : {0, 1, 2, 2, 3, 3, 3}) {
    const Json& level = sequence["levels"][j++];
    EXPECT_EQ(level["k"], k);
    EXPECT_NEAR(level["weight"], k - 7.0 / 240, 3 * level["error"].get<double>());
  }
}

}  // namespace
}  // namespace robin::test
