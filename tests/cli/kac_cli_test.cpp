// Kac and fused boundaries, expectations and couplings, as users ask for them.
#include "storage/file_kind.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

using KacCommands = InScratchFolder;
using testing::AllOf;

TEST_F(KacCommands, MeasureTheVacuumAndItsCharacter) {
  const std::string job = "--boundary kac --model 2,3 --r 1 --s 1 --levels 5 --max-n 18";
  const Json document = cli_json(job);
  EXPECT_EQ(document["parameters"]["boundary"], "kac");
  EXPECT_FALSE(document["parameters"].contains("alpha"));
  ASSERT_EQ(document["sequences"].size(), 1U);
  const Json& character = document["sequences"][0]["character"];
  std::vector<int> measured = character["measured"];
  measured.resize(4, -1);
  EXPECT_THAT(measured, testing::ElementsAre(1, 0, 1, 1));
  EXPECT_EQ(character["predicted"][4], 2);
  EXPECT_THAT(cli(job).out, AllOf(HasSubstr("boundary = kac"), HasSubstr("1 + q² + q³")));
}

TEST_F(KacCommands, GiveWholeTowersByTheBetheAnsatz) {
  if (kSanitized) GTEST_SKIP() << "the engine has tests of its own, and these sizes take long";
  const std::string options = " --model 2,5 --engine bethe --levels 4 --max-n 48";
  const Json sequence = cli_json("--boundary kac --r 2 --s 1" + options)["sequences"][0];
  std::vector<int> ks;
  for (const Json& level : sequence["levels"]) {
    ks.push_back(level["k"]);
    EXPECT_NEAR(level["weight"], 11.0 / 8 + ks.back(), 1e-4);
  }
  EXPECT_THAT(ks, testing::ElementsAre(0, 1, 2, 3));
  EXPECT_EQ(sequence["character"]["by_construction"], true);
  EXPECT_EQ(sequence["character"]["constructed"][2], 1);

  const Json product = cli_json("--boundary fused --w 1 --d 1" + options)["sequences"][0];
  for (const Json& level : product["levels"])
    EXPECT_NEAR(level["weight"], level["predicted"], 1e-4);
  EXPECT_NEAR(product["predicted"], -0.2, 1e-12);
  for (const Json& tower : product["towers"]) EXPECT_TRUE(tower["counts"].empty());
}

TEST_F(KacCommands, PrintTheTableWithWholeLabels) {
  const Json table = cli_json("kac --model 2,3 --boundary kac --r 0:2 --s 1:3 --N 4 --order 4");
  ASSERT_EQ(table["entries"].size(), 6U);
  std::vector<std::string> weights;
  for (const Json& entry : table["entries"]) weights.push_back(entry["exact"]);
  EXPECT_THAT(weights, testing::ElementsAre("0", "5/8", "0", "1/8", "1/3", "-1/24"));
  EXPECT_EQ(table["entries"][0]["character"], Json({1, 0, 1, 1, 2}));
  EXPECT_EQ(table["entries"][0]["finitized"], Json({1, 0, 1, 0, 0}));
  EXPECT_EQ(table["entries"][1]["w"], 2);
  EXPECT_THAT(cli("kac --model 2,3 --boundary kac --r 0:2 --format latex").out,
              HasSubstr("{c|cc}"));
}

TEST_F(KacCommands, DrawStatesAndGiveEnergiesAndMatrices) {
  const Json states = cli_json("states --boundary fused --N 3 --w 2 --d 1");
  EXPECT_EQ(states["dimension"], 3);
  EXPECT_EQ(states["states"][2]["pattern"], "|ss");
  EXPECT_THAT(cli("matrix --boundary kac --lambda 1 --N 4 --operator L-2").out,
              HasSubstr("L-2 at boundary = kac"));
  // At λ = π/3 the ground state has E = 1 − N.
  const Json energies = cli_json("energies --boundary fused --model 2,3 --w 2");
  EXPECT_NEAR(energies["boundary"], 1, 1e-13);
  EXPECT_EQ(energies["robin"], 0);
}

TEST_F(KacCommands, RefuseWhatDoesNotApplyWithTheReason) {
  for (const auto& [job, reason] : std::initializer_list<std::pair<const char*, const char*>>{
           {"--boundary kac --lambda 1 --alpha 1", "has no fugacities"},
           {"--boundary fused --lambda 1 --beta1 2", "has no fugacities"},
           {"--boundary fused --lambda 1 --xi 1", "has no field"},
           {"--boundary kac --lambda 1 --beta12 1", "needs one on the right"},
           {"--boundary kac --lambda 1 --parity odd", "N + w + d to be even"},
           {"spectrum --boundary kac --lambda 1 --w 1 --N 4", "take N = 5"},
           {"--boundary kac --lambda 1 --r 0", "starts at 1"},
           {"--boundary fused --lambda 1 --r 1", "name the seam with --w"},
           {"--boundary kac --lambda 2.6 --w 1 --xi 2.9", "r = 0"},
           {"energies --boundary kac --lambda 2.6 --w 1 --xi 2.9", "r = 0"},
           {"--boundary kac --lambda 1 --w 1 --xi pi", "change xi"},
           {"--boundary free --lambda 1", "robin, kac"},
           {"transfer --boundary kac --lambda 1 --N 4", "one Robin edge only"},
           {"matrix --boundary fused --lambda 1 --N 4 --operator F", "F is for"},
           {"matrix --lambda 1 --N 4 --operator L4", "n runs from"},
           {"matrix --lambda 1 --N 4 --operator D", "not sparse"},
           {"matrix --lambda 1 --N 4 --operator L", "no operator"},
           {"kac --model 2,3 --boundary fused", "--boundary kac"},
           {"kac --model 2,3 --boundary kac --r 0", "start at 1"},
           {"spectrum --lambda 1 --N 4 --measure --engine spin", "--engine link"},
           {"coupling --model 2,3", "--s is missing"},
           {"coupling --lambda 1 --s 5", "needs one model"},
           {"coupling --model 2,3 --s 6", "take --s from 4, 5, 7"},
           {"coupling --model 1,2 --s 3", "level 0"},
           {"coupling --model 2,3 --s 999999998", "beyond reach"},
           {"coupling --model 2,15 --s 21", "beyond reach"},
           {"coupling --model 2,3 --s 7 --max-n 4", "at least 6 nodes"},
           {"coupling --model 2,3 --s 5 --plot a.txt", ".svg"}}) {
    const Outcome outcome = cli(job);
    EXPECT_EQ(outcome.status, 2) << job;
    EXPECT_THAT(outcome.err, HasSubstr(reason)) << job;
  }
}

TEST_F(KacCommands, ShareAStoreWithTheSectorsOfEarlierVersions) {
  for (const std::string name : {"store-v1.db", "store-v2.db", "store-v3.db", "store-v4.db"}) {
    copy_test_data(name);
    const Json before = cli_json("report " + name)["points"];
    for (const char* boundary : {"kac", "fused"})
      ASSERT_EQ(
          cli("scan --lambda 1 --w 1 --max-n 5 --out " + name + " --boundary " + boundary).status,
          0);
    const Json after = cli_json("report " + name)["points"];
    EXPECT_EQ(after.size(), before.size() + 2);
    for (const Json& point : before) EXPECT_EQ(std::ranges::count(after, point), 1);
  }
}

TEST_F(KacCommands, ReportAndPlotAStore) {
  copy_test_data("store-v4.db");
  const Json points = cli_json("report store-v4.db")["points"];
  ASSERT_EQ(points.size(), 6U);
  for (const Json& point : points) {
    const Json& sequence = point["sequences"][0];
    EXPECT_NEAR(sequence["levels"][0]["weight"], sequence["predicted"], 0.01) << point["boundary"];
  }
  EXPECT_THAT(cli("report store-v4.db --format csv").out,
              AllOf(HasSubstr(",resolved,boundary,"), HasSubstr(",fused,")));
  EXPECT_THAT(cli("plot weights store-v4.db --out - --format svg").out,
              AllOf(HasSubstr("Kac, r = 1, s = 2"), HasSubstr("a fused boundary")));
  EXPECT_THAT(cli("plot convergence store-v4.db --boundary kac --out - --format svg").out,
              AllOf(HasSubstr("a Kac boundary"), testing::Not(HasSubstr("fused"))));
  EXPECT_EQ(cli("plot boundary store-v4.db --boundary fused --out b.svg").status, 0);
}

TEST_F(KacCommands, ShowExpectationsInEachFormat) {
  const std::string job =
      "spectrum --boundary fused --model 2,3 --w 2 --d 2 --N 6 --levels 4 --measure";
  const Json levels = cli_json(job)["expectations"];
  EXPECT_THAT(levels[0]["e"].get<std::vector<double>>(),
              AllOf(testing::SizeIs(5), testing::Each(testing::DoubleNear(1, 1e-12))));
  EXPECT_TRUE(levels[0]["F"].is_null());
  EXPECT_EQ(levels[3]["multiplicity"], 2);
  EXPECT_THAT(cli(job).out, AllOf(HasSubstr("⟨e5⟩"), HasSubstr("level 3*")));
  EXPECT_THAT(cli(job + " --format csv").out,
              HasSubstr("converged,e1,e2,e3,e4,e5,expectation_error,"));
}

TEST_F(KacCommands, MeasureForecastStopAndPlotACoupling) {
  const std::string job =
      "coupling --model 2,3 --s 5 --max-n " + std::string(kSanitized ? "12" : "16");
  const Json result = cli_json(job + " --plot beta.svg");
  EXPECT_EQ(result["exact"], "-5/8");
  EXPECT_EQ(result["lower_s"], 1);
  EXPECT_EQ(result["resolved"], true);
  EXPECT_NEAR(result["beta"], -0.625, 3 * result["error"].get<double>());
  EXPECT_THAT(read_file("beta.svg"), HasSubstr("LM(2,3) at s = 5"));
  EXPECT_GT(cli_json("coupling --model 2,3 --s 5 --max-n 26 --dry-run --ranks 1")["memory_bytes"],
            1e9);

  const Outcome stopped = cli(job + " --time-limit 0");
  EXPECT_EQ(stopped.status, 3);
  EXPECT_THAT(stopped.out, AllOf(HasSubstr("Stopped early"), HasSubstr("not resolved")));
  // Free fermions have a third level at the energy of this cell.
  EXPECT_EQ(cli_json("coupling --model 1,2 --s 9 --max-n 12")["left_out"], Json({12}));
}

}  // namespace
}  // namespace robin::test
