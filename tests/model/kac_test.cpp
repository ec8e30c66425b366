#include "model/kac.hpp"

#include <fmt/format.h>

#include "model/logarithmic_limit.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

/// Rows from s = 1, with r from −5 to 5.
void expect_table(const char* model, const std::string& printed) {
  std::vector<std::string> found;
  const Json table = cli_json(std::string("kac --model ") + model);
  for (const Json& entry : table["entries"]) found.push_back(entry["exact"]);
  EXPECT_EQ(found, split_words(printed));
}

TEST(KacTable, MatchesThePaperForPercolation) {
  expect_table("2,3",
               "85/8 7 33/8 2 5/8 0 1/8 1 21/8 5 65/8 "
               "323/24 28/3 143/24 10/3 35/24 1/3 -1/24 1/3 35/24 10/3 143/24 "
               "133/8 12 65/8 5 21/8 1 1/8 0 5/8 2 33/8 "
               "161/8 15 85/8 7 33/8 2 5/8 0 1/8 1 21/8 "
               "575/24 55/3 323/24 28/3 143/24 10/3 35/24 1/3 -1/24 1/3 35/24 "
               "225/8 22 133/8 12 65/8 5 21/8 1 1/8 0 5/8 "
               "261/8 26 161/8 15 85/8 7 33/8 2 5/8 0 1/8 ");
}

TEST(KacTable, MatchesThePaperForYangLee) {
  expect_table("2,5",
               "667/40 54/5 247/40 14/5 27/40 -1/5 7/40 9/5 187/40 44/5 567/40 "
               "155/8 13 63/8 4 11/8 0 -1/8 1 27/8 7 95/8 "
               "891/40 77/5 391/40 27/5 91/40 2/5 -9/40 2/5 91/40 27/5 391/40 "
               "203/8 18 95/8 7 27/8 1 -1/8 0 11/8 4 63/8 "
               "1147/40 104/5 567/40 44/5 187/40 9/5 7/40 -1/5 27/40 14/5 247/40 "
               "1287/40 119/5 667/40 54/5 247/40 14/5 27/40 -1/5 7/40 9/5 187/40 "
               "287/8 27 155/8 13 63/8 4 11/8 0 -1/8 1 27/8 ");
}

TEST(KacTable, EachRealisationHasItsLabels) {
  for (const MinimalModel model : {MinimalModel(1, 2), {2, 3}, {2, 5}, {3, 5}, {4, 7}, {1, 6}}) {
    for (int r = -7; r <= 7; ++r) {
      for (int s = 1; s <= 7; ++s) {
        const Realisation where = realise(kOneEdge, model.lambda(), r, s);
        const Parity parity = where.parity.value_or(Parity::kOdd);
        EXPECT_EQ(Chain({model.lambda(), where.seam_width, s - 1}).boundary().predict(parity).r, r);
        // A tiny change of α leaves the general formula alone to give the weight.
        const Sector nearby{
            model.lambda(), where.seam_width, s - 1, {}, (model.lambda() + kPi) / 2 + 1e-10};
        EXPECT_NEAR(Chain(nearby).boundary().predict(parity).weight,
                    model.robin_weight(r, s).value(), 1e-7);
      }
    }
  }
}

TEST(Characters, CountPartitionsAndStates) {
  EXPECT_THAT(verma_character(7), testing::ElementsAre(1, 1, 2, 3, 5, 7, 11, 15));
  EXPECT_EQ(verma_character(100).back(), 190'569'292);
  EXPECT_THAT(finitized_character(WordSet::with_ones(4, 2), 5),
              testing::ElementsAre(1, 1, 2, 1, 1, 0));
  for (int nodes = 1; nodes <= 12; ++nodes) {
    const auto series = finitized_character(boundary_of(example())->words(nodes), 40);
    EXPECT_EQ(std::accumulate(series.begin(), series.end(), Index{0}),
              boundary_of(example())->dimension(nodes));
  }
}

TEST(KacTable, GoesOnBelowTheFirstRow) {
  const Json table = cli_json("kac --model 2,5 --r -3:3 --s -6:0");
  for (const Json& entry : table["entries"]) {
    const double charge = 5 * entry["r"].get<int>() - 2 * (entry["s"].get<int>() - 0.5);
    EXPECT_NEAR(entry["weight"], (charge * charge - 9) / 40, 1e-13);
    const Chain chain({times_pi(0.6L), entry["w"], entry["d"]});
    EXPECT_NEAR(chain.boundary().predict(parity_of(entry["N"])).weight, entry["weight"], 1e-12)
        << entry;
  }
}

TEST(LogarithmicLimit, MinimalCharactersAreTheKnownOnes) {
  using Series = std::vector<std::int64_t>;
  EXPECT_EQ(minimal_character(3, 4, 1, 1, 10).series,
            (Series{1, 0, 1, 1, 2, 2, 3, 3, 5, 5, 7}));  // Ising
  EXPECT_EQ(minimal_character(2, 5, 1, 2, 10).series,
            (Series{1, 1, 1, 1, 2, 2, 3, 3, 4, 5, 6}));  // Rogers–Ramanujan
  EXPECT_DOUBLE_EQ(minimal_character(3, 4, 1, 2, 0).weight, 1.0 / 16);
}

TEST(LogarithmicLimit, EachKindOfLabelTendsToThePapersClosedForm) {
  const std::vector<std::int64_t> partitions{1,  1,  2,   3,   5,   7,   11,  15,  22,  30, 42,
                                             56, 77, 101, 135, 176, 231, 297, 385, 490, 627};
  for (const auto& [p, p_prime] : {std::pair{1, 2}, {2, 3}, {2, 5}, {3, 5}, {3, 4}}) {
    for (const auto& [r, s] : {std::pair{1.0, 1.0},
                               {2.0, 3.0},
                               {7.0, 4.0},
                               {1.0, 1.5},
                               {-2.0, -0.5},
                               {0.5, 0.0},
                               {-1.5, 3.0},
                               {2.5, -3.5}}) {
      const Json found =
          cli_json(fmt::format("kac --model {},{} --limit-at {},{}", p, p_prime, r, s));
      SCOPED_TRACE(found["parameters"].dump());
      std::vector<std::int64_t> expected = partitions;
      const bool is_whole = r == std::round(r) && s == std::round(s);
      for (int k = static_cast<int>(r * s); is_whole && k <= 20; ++k)
        expected[k] -= partitions[k - static_cast<int>(r * s)];
      const double weight =
          (std::pow(r * p_prime - s * p, 2) - std::pow(p_prime - p, 2)) / (4 * p * p_prime);
      EXPECT_EQ(found["series"], Json(expected));
      EXPECT_NEAR(found["weight"], weight, 1e-13);
      const Json& last = found["sequence"].back();
      EXPECT_EQ(last["series"], Json(expected));
      EXPECT_NEAR(last["weight"], weight, 30 * (1 + std::abs(weight)) / last["m"].get<double>());
      for (const Json& minimal : found["sequence"]) {
        EXPECT_EQ(std::gcd(minimal["m"].get<int>(), minimal["m_prime"].get<int>()), 1);
        EXPECT_GT(minimal["m_prime"].get<int>() * p, minimal["m"].get<int>() * p_prime);
      }
    }
  }
  for (const char* labels : {"0,1", "1", "1,0.3", "1,2,3", "1,1 --r 2"})
    EXPECT_EQ(cli(std::string("kac --model 2,5 --limit-at ") + labels).status, 2) << labels;
}

}  // namespace
}  // namespace robin::test
