// Defects between two Robin edges, against outside values and from engine to engine.
#include "bethe/routes.hpp"
#include "engine/guide.hpp"
#include "model/terms.hpp"
#include "robin/robin.hpp"
#include "tests/accuracy/survey.hpp"
#include "tests/support/eigenbasis_check.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

Sector plain_defects(Real lambda, int defects, Parity left_links = Parity::kEven) {
  return {.lambda = times_pi(lambda), .defects = defects, .left = LeftEdge{.links = left_links}};
}

TEST(Defects, MatchTheReference) {
  for (const Json& line : reference("through_lines")) {
    SCOPED_TRACE(line);
    const Sector sector = sector_of(line);
    const int nodes = line["N"];
    const SpectrumResult found =
        run(SpectrumJob{sector, nodes, {6, Engine::kLink, Hardware::kCpu}});
    EXPECT_EQ(found.size.dimension, line["dimension"].get<Index>());
    ASSERT_TRUE(found.size.converged);
    constexpr double kRoundingOfReference = 2e-13;
    for (int j = 0; j < 6; ++j) {
      const Level& level = found.size.levels[j];
      EXPECT_NEAR(level.energy, line["energies"][j], level.error + kRoundingOfReference);
      EXPECT_NEAR(level.imaginary, line["imaginary"][j], level.error + kRoundingOfReference);
    }
    EXPECT_NEAR(*found.reducible_beta12, line["reducible_beta12"], 1e-10);
    const Options bethe{.engine = Engine::kBethe};
    EXPECT_NEAR(lowest_levels(sector, line["large"]["N"], bethe).levels[0].energy,
                line["large"]["energy"], 1e-10);
    const SequenceResult weights = conformal_weights(sector, parity_of(nodes), 200, bethe);
    EXPECT_NEAR(*weights.predicted, line["weight"], 1e-12);
    ASSERT_TRUE(weights.levels.at(0).resolved);
    EXPECT_NEAR(weights.levels[0].value, line["weight"], 3 * weights.levels[0].error);
  }
}

TEST(Defects, HaveTheirLevelsAmongThoseWithoutAtTheReducibleWeight) {
  for (const Json& line : reference("through_lines")) {
    SCOPED_TRACE(line);
    const Sector part = sector_of(line);
    const int nodes = line["N"].get<int>() % 2 == 0 ? 6 : 7;
    Sector whole = part;
    whole.defects = 0;
    whole.left->links = Parity::kEven;
    whole.left->beta12 = line["reducible_beta12"];
    const std::vector<Complex> all = all_levels(hamiltonian_terms(Chain(whole), nodes));
    constexpr double kScatterOfACell = 1e-4;
    for (const Complex level : all_levels(hamiltonian_terms(Chain(part), nodes))) {
      EXPECT_TRUE(std::ranges::any_of(
          all, [&](Complex other) { return std::abs(other - level) < kScatterOfACell; }));
    }
    const DefectSector expected{part.defects, part.left->links};
    EXPECT_THAT(boundary_of(whole)->reducible_into(nodes), testing::Contains(expected));
    whole.left->beta12 += 1e-6;
    EXPECT_TRUE(boundary_of(whole)->reducible_into(nodes).empty());
  }
}

TEST(Defects, HaveTheSameLevelsInBothEngines) {
  for (const int levels : {1, 6}) {
    const int count = (levels == 1 ? 120 : 30) / (kSanitized ? 5 : 1);
    const survey::Summary summary(survey::bethe_spectra(
        survey::defect_set(count, 7, {6, 11}, {150, 850}, Engine::kBethe, levels)));
    EXPECT_GE(summary.good, levels == 1 ? count : count / 3);
    EXPECT_LE(summary.worst_ratio, 1) << summary.worst.job;
  }
}

// With all four angles near π, the second tower begins below the first one's second level.
TEST(Defects, AreRefusedByTheBetheEngineWhereTheSecondTowerComesFirst) {
  const double xi = times_pi(0.4L);
  const double alpha = times_pi(0.7L);
  const Sector sector{times_pi(0.52L), 0, 1, xi, alpha, LeftEdge{0, times_pi(0.41L), alpha}};
  const Eigenvalues exact = solve_on_cpu(sector, 11, {3});
  const BetheChain equations = Chain(sector).boundary().bethe_chain(11);
  const auto [lower, upper] =
      std::minmax({*rough_energy(equations, kSecondTower), *rough_energy(equations, {1})});
  EXPECT_NEAR(lower, exact.levels[1].real(), 1e-5);
  EXPECT_NEAR(upper, exact.levels[2].real(), 1e-5);
  EXPECT_THAT(thrown<EngineRefusal>([&] {
                solve_on_cpu(sector, 11, {2, Engine::kBethe});
              }),
              HasSubstr("one tower only"));
  EXPECT_NEAR(solve_on_cpu(sector, 11, {1, Engine::kBethe}).levels[0].real(),
              exact.levels[0].real(), 1e-11);
}

TEST(Defects, HaveASecondTowerAtThePredictedWeight) {
  const survey::Summary summary(
      survey::second_towers(survey::defect_set(kSanitized ? 2 : 4, 1, {20, 60}, {550, 650})));
  EXPECT_GT(summary.good, 0);
  EXPECT_EQ(summary.beyond_three, 0) << summary.worst.job;
}

TEST(Defects, AreGuidedToTheSameGroundState) {
  const Sector sector = plain_defects(0.6L, 2, Parity::kOdd);
  ASSERT_TRUE(guide_for(Chain(sector), 16));
  const Eigenvalues guided = solve_on_cpu(sector, 16);
  const Eigenvalues searched = solve_on_cpu(sector, 16, {.precision = Precision::kDouble});
  EXPECT_NEAR(guided.levels[0].real(), searched.levels[0].real(),
              guided.levels[0].error + searched.levels[0].error);
  EXPECT_GT(guided.float_steps, guided.steps - 10);
}

TEST(Defects, HavePairedEigenvectors) {
  checked_eigenbasis(plain_defects(0.4L, 1, Parity::kOdd), 10, 3, VectorSide::kBoth);
}

TEST(Defects, MayLeaveFewStatesOnALongChain) {
  const Sector sector = plain_defects(0.4L, 56);
  EXPECT_EQ(count_states(sector, 60), 1 + 60 + 60 * 59 / 2);
  EXPECT_NEAR(solve_on_cpu(sector, 60).levels[0].real(),
              solve_on_cpu(sector, 60, {1, Engine::kBethe}).levels[0].real(), 1e-10);
  EXPECT_EQ(count_states(sector, 56), 1);
  EXPECT_EQ(solve_on_cpu(sector, 56).levels[0].real(), 0);
}

}  // namespace
}  // namespace robin::test
