#include "conformal/job.hpp"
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

TEST(Accelerators, AreExactOnTheirOwnModels) {
  const auto powers =
      sampled(6, 0, [](Real n) { return 3 + 2 / std::sqrt(n) - 5 / n + 7 * std::log(n) / n; });
  EXPECT_NEAR(fit_powers(powers, std::vector<Real>{0.5, 1, 1})[3][0].value, 3, 1e-14);
  const auto geometric = sampled(5, 0, [](Real n) { return 3 + std::pow(0.8L, n); });
  EXPECT_NEAR(vanden_broeck_schwartz(geometric)[1][0].value, 3, 1e-15);
  const auto slow = sampled(12, 0, [](Real n) { return 3 + std::pow(n, -0.7L); });
  EXPECT_NEAR(vanden_broeck_schwartz(slow)[4][0].value, 3, 1e-5);
}

TEST(Extrapolation, NeedsFiveSizes) {
  const auto value = [](Real n) { return 1 / n; };
  EXPECT_FALSE(extrapolate(sampled(4, 0, value), 1.5));
  EXPECT_TRUE(extrapolate(sampled(5, 0, value), 1.5));
}

TEST(Extrapolation, LowersItsOrderAsTheNoiseRises) {
  const auto value = [](Real n) { return 2 + std::expm1(1 / n) + std::pow(n, -3); };
  const Limit clean = *extrapolate(sampled(12, 1e-16, value), 30);
  const Limit noisy = *extrapolate(sampled(12, 1e-6, value), 30);
  EXPECT_LT(clean.error, 1e-7);
  EXPECT_GT(noisy.error, 1e-6);
  EXPECT_LT(noisy.order, clean.order);
  for (const Limit& limit : {clean, noisy}) EXPECT_NEAR(limit.value, 2, limit.error);
}

TEST(Extrapolation, KnowsNothingOfKacWeights) {
  // Shifting every sample shifts the limit and leaves the error: no value is preferred.
  const auto value = [](Real n) { return 0.3L / n + std::pow(n, -1.5L) + std::exp(-n); };
  const Limit base = *extrapolate(sampled(10, 1e-13, value), 1.5);
  const Limit shifted =
      *extrapolate(sampled(10, 1e-13, [&](Real n) { return value(n) + 0.01234L; }), 1.5);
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
  const Tower tower = measure_tower(table, 3, 4);
  for (int k = 0; k < 4; ++k) EXPECT_NEAR(tower.levels.at(k).weight.value, k, 1e-8);
}

TEST(Weights, ErrorBarsAreHonestOverThePapersSectors) {
  // Bethe's energies stand in for a diagonalisation's, with that one's error and rounding.
  std::vector<double> ratios;
  for (int tenths = 1; tenths <= 9; ++tenths) {
    for (int r = -3; r <= 3; ++r) {
      for (const int s : {1, 2, 5}) {
        const double lambda = times_pi(tenths / 10.0L);
        const Realisation where = realise(lambda, r, s);
        const Chain chain({lambda, where.seam_width, s - 1});
        const Parity parity = where.parity.value_or(parity_of(s));
        std::vector<SolvedSize> sizes;
        for (const int nodes : sequence_sizes(chain.seam(), parity, Engine::kLink, 24)) {
          const Real energy =
              solve_on_cpu(chain.sector(), nodes, {1, Engine::kBethe}).levels[0].value;
          sizes.push_back({nodes, {{{energy + 1e-14 * Noise{}(nodes + r), 1e-13, true}}}});
        }
        for (const TowerLevel& level : analyse(chain, parity, sizes, 1).tower.levels) {
          ratios.push_back(
              std::abs(level.weight.value - static_cast<double>(predict(chain, parity).weight)) /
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
    const Realisation where = realise(times_pi(over_pi), r, s);
    const Weights weights = conformal_weights({times_pi(over_pi), where.seam_width, s - 1},
                                              *where.parity, 1024, {1, Engine::kBethe});
    EXPECT_NEAR(weights.levels.at(0).value, kac_weight(1 - over_pi, r, s), 1e-6);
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
