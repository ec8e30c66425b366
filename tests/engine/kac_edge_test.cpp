// Kac and fused boundaries, against literal diagrams and outside values.
#include <numeric>

#include "engine/level_difference.hpp"
#include "model/terms.hpp"
#include "robin/robin.hpp"
#include "tests/accuracy/survey.hpp"
#include "tests/support/helpers.hpp"
#include "tests/support/literal_model.hpp"

namespace robin::test {
namespace {

TEST(KacEdges, HaveTheStatesAndMatricesOfLiteralDiagrams) {
  for (int width = 0; width <= 4; ++width) {
    for (int defects = 0; defects <= 3; ++defects) {
      for (int nodes = std::max(2 - (width + defects) % 2, std::abs(width - defects)); nodes <= 8;
           nodes += 2) {
        SCOPED_TRACE(testing::Message() << "w=" << width << " d=" << defects << " N=" << nodes);
        const auto model = LiteralModel::without_links(nodes, width, defects, 1.1, 0.4);
        const Sector sector = kac(1.1, width, defects, 0.4);
        ASSERT_EQ(count_states(sector, nodes), model.dimension());
        EXPECT_EQ(count_states(sector, nodes + 1), 0);
        for (const LinkState& state : link_states(sector, nodes, 1000)) {
          EXPECT_EQ(state.word, model.word(static_cast<int>(state.rank)));
          EXPECT_EQ(state.pattern, model.notation(static_cast<int>(state.rank)));
        }
        for (const int cut : {0, nodes / 2, nodes - 1}) {
          EXPECT_LT(distance(dense(hamiltonian_terms(Chain(sector), nodes), cut),
                             model.kac_hamiltonian()),
                    1e-12);
          EXPECT_LT(
              distance(dense(hamiltonian_terms(Chain(fused(1.1, width, defects)), nodes), cut),
                       model.fused_hamiltonian()),
              1e-12);
        }
      }
    }
  }
}

TEST(KacEdges, CountTheirStatesUpToTheLimitOfAnInteger) {
  EXPECT_EQ(count_states(kac(1, 0, 0), 70), 3116285494907301262);  // the Catalan number C₃₅
  EXPECT_EQ(count_states(kac(1, 0, 0), 72), std::nullopt);
  EXPECT_EQ(count_states(kac(1, 0, 0), 20'000), std::nullopt);
  EXPECT_EQ(count_states(kac(1, 1, 5), 2), 0);
}

void expect_reference_cells(const Json& line, const SizeResult& size) {
  Json cells = Json::array();
  for (const RepeatedLevel& level : size.repeated.value()) {
    if (level.eigenvectors == level.multiplicity) continue;
    EXPECT_TRUE(level.is_clear);
    cells.push_back({{"level", level.level},
                     {"multiplicity", level.multiplicity},
                     {"eigenvectors", level.eigenvectors}});
  }
  EXPECT_EQ(cells, line["jordan"]);
}

TEST(KacEdges, MatchTheReferenceWithEveryEngine) {
  int refused = 0;
  for (const Json& line : reference("kac")) {
    SCOPED_TRACE(line.dump());
    const Sector sector = sector_of(line);
    const std::vector<double> energies = line["energies"];
    for (const Engine engine : engines()) {
      // The Bethe engine finds every state of so short a chain, which takes long.
      const int levels =
          engine == Engine::kBethe ? (kSanitized ? 1 : 2) : static_cast<int>(energies.size());
      refused +=
          thrown<EngineRefusal>([&] {
            const SizeResult size = run(SpectrumJob{sector, line["N"], {levels, engine}}).size;
            ASSERT_EQ(std::ssize(size.levels), levels);
            EXPECT_TRUE(size.converged);
            // Two lines have nearly a cell, which leaves their values no more digits.
            for (int j = 0; j < levels; ++j) EXPECT_NEAR(size.levels[j].energy, energies[j], 1e-8);
            if (engine == Engine::kLink && line.contains("jordan"))
              expect_reference_cells(line, size);
          }).empty()
              ? 0
              : 1;
    }
    if (!line.contains("r")) continue;
    const Prediction prediction = Chain(sector).boundary().predict(parity_of(line["N"]));
    EXPECT_EQ(prediction.r, line["r"].get<int>());
    if (prediction.r > 0) {
      EXPECT_NEAR(prediction.weight, line["predicted"].get<double>(), 1e-12);
    }
  }
  EXPECT_EQ(refused, 0);
}

TEST(KacEdges, CountVerticallySymmetricAlternatingSignMatrices) {
  int nodes = 0;
  for (const double count : {1, 3, 26, 646, 45885}) {  // OEIS A005156
    nodes += 2;
    const SpectrumResult result = run(SpectrumJob{
        .sector = kac(times_pi(1 / 3.0L), 0, 0), .nodes = nodes, .vectors = VectorSide::kRight});
    EXPECT_NEAR(result.size.levels[0].energy, 1 - nodes, 1e-12);
    EXPECT_NEAR(std::reduce(vectors_of(result).begin(), vectors_of(result).end()) /
                    std::ranges::min(vectors_of(result)),
                count, 1e-7 * count);
  }
}

TEST(KacEdges, EnginesAgreeOnSizesThatTakeASearch) {
  // A guided ground state, r = 0, a field near its pole, and a ground state in a cell.
  for (const auto& [sector, nodes] : {std::pair{kac(1.9, 3, 1), kSanitized ? 12 : 16},
                                      {kac(2.6, 1, 0, 2.9), 11},
                                      {kac(1.2, 2, 1, 1e-4), 11},
                                      {fused(times_pi(0.5L), 1, 1), 12}}) {
    for (const int levels : {1, 3}) {
      const auto link = lowest_levels(sector, nodes, {levels}).levels;
      const auto spin = lowest_levels(sector, nodes, {levels, Engine::kSpin}).levels;
      for (int j = 0; j < levels; ++j) {
        EXPECT_TRUE(link[j].converged);
        EXPECT_NEAR(link[j].energy, spin[j].energy, link[j].error + spin[j].error);
      }
    }
  }
  const SizeResult alone = run(SpectrumJob{fused(times_pi(0.5L), 1, 1), 12}).size;
  EXPECT_EQ(alone.repeated.value().at(0).eigenvectors, 1);
}

TEST(KacEdges, HaveHonestWeightsAndTrueCharacters) {
  const auto found = survey::towers({kSanitized ? 2 : 16,
                                     3,
                                     14,
                                     15,
                                     Engine::kLink,
                                     Precision::kAuto,
                                     false,
                                     {200, 850},
                                     4,
                                     RightBoundary::kKac});
  const survey::Summary summary(found.weights);
  EXPECT_EQ(summary.beyond_three, 0) << summary.worst.job;
  EXPECT_THAT(found.wrong, testing::IsEmpty());
  if (kSanitized) return;
  EXPECT_GE(summary.good, 20);
  EXPECT_GE(found.coefficients, 8);
}

LowestLevels levels_at(const std::vector<double>& energies, bool is_all) {
  LowestLevels lowest{{}, is_all};
  for (const double energy : energies) lowest.levels.push_back({energy, 1e-9, true});
  return lowest;
}

TEST(LevelDifferences, KeepOnlyWhatCannotCancel) {
  const auto left = [](const LowestLevels& whole, const LowestLevels& removed) {
    const auto levels = difference_of(whole, removed).value();
    std::vector<double> energies(levels.size());
    std::ranges::transform(levels, energies.begin(), [](const Eigenvalue& level) {
      return static_cast<double>(level.real());
    });
    return energies;
  };
  using testing::ElementsAre;
  const LowestLevels whole = levels_at({0, 1, 1, 2, 3}, false);
  EXPECT_THAT(left(whole, levels_at({1}, true)), ElementsAre(0, 1, 2, 3));
  EXPECT_THAT(left(whole, levels_at({1}, false)), ElementsAre(0));  // a second 1 may follow
  EXPECT_THAT(left(whole, levels_at({1, 2 + 1e-9, 4}, false)), ElementsAre(0, 1, 3));
  EXPECT_THAT(left(whole, levels_at({3, 3, 4}, false)), ElementsAre(0, 1, 1, 2));
  EXPECT_FALSE(difference_of(whole, levels_at({1.5}, false)));
  EXPECT_FALSE(difference_of(levels_at({0, 1}, true), levels_at({2}, true)));
}

}  // namespace
}  // namespace robin::test
