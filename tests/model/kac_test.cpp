#include "model/kac.hpp"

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
        const Realisation where = realise(model.lambda(), r, s);
        const Parity parity = where.parity.value_or(Parity::kOdd);
        EXPECT_EQ(predict(Chain({model.lambda(), where.seam_width, s - 1}), parity).r, r);
        // A tiny change of α leaves the general formula alone to give the weight.
        const Sector nearby{
            model.lambda(), where.seam_width, s - 1, {}, (model.lambda() + kPi) / 2 + 1e-10};
        EXPECT_NEAR(predict(Chain(nearby), parity).weight, model.robin_weight(r, s).value(), 1e-7);
      }
    }
  }
}

TEST(Characters, CountPartitionsAndStates) {
  EXPECT_THAT(verma_character(7), testing::ElementsAre(1, 1, 2, 3, 5, 7, 11, 15));
  EXPECT_EQ(verma_character(100).back(), 190'569'292);
  EXPECT_THAT(finitized_character({0, 0}, 4, 5), testing::ElementsAre(1, 1, 2, 1, 1, 0));
  for (int nodes = 1; nodes <= 12; ++nodes) {
    const auto series = finitized_character({3, 1}, nodes, 40);
    EXPECT_EQ(std::accumulate(series.begin(), series.end(), Index{0}), Seam(3, 1).dimension(nodes));
  }
}

}  // namespace
}  // namespace robin::test
