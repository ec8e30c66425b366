// Towers from the Bethe engine, as users meet them: in each job, in scans, and when it refuses.
#include "storage/file_kind.hpp"
#include "storage/sqlite.hpp"
#include "tests/accuracy/survey.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

using BetheTowers = InScratchFolder;
using testing::ElementsAre;
using testing::Not;

const std::string kTower = " --lambda 0.6pi --w 3 --d 1 --engine bethe --levels 7 ";
/// Two fields so strong and so alike that no number tells their bound roots apart.
const std::string kLikePoles =
    " --lambda 0.8pi --w 2 --d 2 --xi=-2.40001pi --alpha=2.40002005pi --levels 10 ";

TEST_F(BetheTowers, HaveMeasuredWeightsAndAConstructedCharacter) {
  const std::string job = kTower + "--parity even --max-n 80";
  const Json sequence = cli_json(job)["sequences"][0];
  std::vector<int> ks;
  for (const Json& level : sequence["levels"]) {
    ks.push_back(level["k"]);
    EXPECT_NEAR(level["weight"], ks.back() - 0.125, 3 * level["error"].get<double>());
    EXPECT_LT(level["error"], 1e-6);
  }
  EXPECT_THAT(ks, ElementsAre(0, 1, 2, 2, 3, 3, 3));
  EXPECT_EQ(sequence["sizes"].back()["grades"], ks);
  EXPECT_EQ(sequence["character"]["measured"], Json::array());
  EXPECT_EQ(sequence["character"]["by_construction"], true);
  EXPECT_EQ(sequence["character"]["constructed"], Json({1, 1, 2, 3}));
  EXPECT_THAT(cli(kTower + "--parity even --max-n 20").out,
              testing::AllOf(HasSubstr("counted by construction"), Not(HasSubstr("finitized"))));
}

TEST_F(BetheTowers, KeepTheirLevelsWhereThoseCross) {
  const Json sequence = cli_json(
      "--lambda 0.8pi --engine bethe --levels 12 --parity even --max-n 72")["sequences"][0];
  const std::vector<int> grades = sequence["sizes"][0]["grades"];
  ASSERT_FALSE(std::ranges::is_sorted(grades));
  for (const Json& level : sequence["levels"]) {
    EXPECT_NEAR(level["weight"], sequence["predicted"].get<double>() + level["k"].get<int>(),
                3 * level["error"].get<double>());
    EXPECT_LT(level["error"], 1e-3);
  }
}

TEST_F(BetheTowers, HaveHonestErrorsAllOverTheParameters) {
  const int count = kSanitized ? 2 : 16;
  const survey::Summary summary(
      survey::towers({count, 5, 70, 90, Engine::kBethe, Precision::kAuto, false, {330, 800}, 7})
          .weights);
  EXPECT_EQ(summary.good, 7 * count);
  EXPECT_EQ(summary.beyond_three, 0) << summary.worst.job;
  EXPECT_LT(summary.median_error, 1e-5);
}

TEST_F(BetheTowers, ShowTheirGradesInASpectrum) {
  EXPECT_THAT(cli("spectrum --N 40" + kTower).out, HasSubstr("grade"));
  EXPECT_THAT(cli("spectrum --N 40 --format csv" + kTower).out,
              testing::AllOf(HasSubstr("converged,grade,"), testing::EndsWith(",true,3,0,40\n")));
}

TEST_F(BetheTowers, CheckTheExcitedLevelsOfTheOtherEngines) {
  for (const std::string engine : {"link", "spin"}) {
    const Json check = cli_json("spectrum --lambda 1 --N 12 --levels 6 --verify --engine " +
                                engine)["verification"];
    EXPECT_EQ(check["engines"], Json({"bethe"}));
    EXPECT_EQ(check["passed"], true);
  }
}

TEST_F(BetheTowers, AreStoredWithTheirLabelsAndGoOn) {
  const auto sequences_of = [](const std::string& store) {
    Json sequences = cli_json("report " + store)["points"][0]["sequences"];
    for (const char* key : {"status", "message", "missing"}) sequences[0].erase(key);
    return sequences;
  };
  copy_test_data("store-v3.db");
  const Json released = sequences_of("store-v3.db")[0];
  EXPECT_EQ(released["character"]["constructed"], Json({1, 1, 2, 3}));
  EXPECT_NEAR(released["levels"][6]["weight"], 2.875, 1e-5);

  ASSERT_EQ(cli("scan --parity even --max-n 66 --out a.db" + kTower).status, 0);
  EXPECT_EQ(cli_json("scan --parity even --max-n 82 --out a.db" + kTower)["solved"], 1);
  EXPECT_EQ(sequences_of("a.db"), cli_json(kTower + "--parity even --max-n 82")["sequences"]);
  EXPECT_EQ(cli("plot tower a.db --out a.svg").status, 0);
}

TEST_F(BetheTowers, EnterAStoreThatHadNoLabels) {
  for (const std::string name : {"store-v1.db", "store-v2.db"}) {
    copy_test_data(name);
    const Json before = cli_json("report " + name)["points"];
    const std::string scan =
        "scan --lambda 1 --parity even --max-n 12 --engine bethe --out " + name;
    ASSERT_EQ(cli(scan).status, 0);
    ASSERT_EQ(cli(scan + " --levels 2").status, 0);
    const Json after = cli_json("report " + name)["points"];
    for (const Json& point : before) EXPECT_EQ(std::ranges::count(after, point), 1);
  }
}

TEST_F(BetheTowers, RefuseASizeAndKeepTheOthers) {
  const Outcome alone = cli("spectrum --N 6 --engine bethe" + kLikePoles);
  EXPECT_EQ(alone.status, 2);
  EXPECT_THAT(alone.err,
              testing::AllOf(HasSubstr("did not find the roots"), HasSubstr("--engine spin")));
  const Outcome checked = cli("spectrum --N 6 --verify --engine spin --format json" + kLikePoles);
  EXPECT_EQ(Json::parse(checked.out)["verification"]["engines"], Json({"link"}));

  const Outcome outcome = cli("--parity even --max-n 16 --engine bethe --format json" + kLikePoles);
  EXPECT_EQ(outcome.status, 3);
  const Json sequence = Json::parse(outcome.out)["sequences"][0];
  EXPECT_THAT(sequence["refusal"], HasSubstr("did not find the roots"));
  EXPECT_EQ(sequence["sizes"].back()["N"], 16);

  cli("scan --parity even --max-n 6 --engine bethe --out a.db" + kLikePoles);
  EXPECT_EQ(cli_json("report a.db")["points"][0]["status"], "refused");
}

TEST_F(BetheTowers, SolveAPointThatAnEarlierReleaseRefused) {
  const std::string scan =
      "scan --lambda 0.9pi --xi 0.2pi --alpha 0.7pi --max-n 6 --engine bethe --out a.db";
  ASSERT_EQ(cli(scan).status, 0);
  for (const char* change :
       {"DELETE FROM levels", "DELETE FROM sizes", "UPDATE sequences SET status = 'refused'"})
    sqlite::Database("a.db", false).run(change);
  EXPECT_EQ(cli_json("report a.db")["points"][0]["status"], "refused");
  EXPECT_EQ(cli_json(scan)["sequences"]["ok"], 2);
  EXPECT_EQ(cli_json("report a.db")["points"][0]["status"], "ok");
}

}  // namespace
}  // namespace robin::test
