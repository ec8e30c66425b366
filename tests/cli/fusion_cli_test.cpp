// Defects between two edges, reducible sectors and half-integer labels, as they are typed.
#include <fmt/format.h>

#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

using FusionCommands = InScratchFolder;

void expect_refusal_with(const std::string& arguments, const std::string& words) {
  const Outcome outcome = cli(arguments);
  EXPECT_EQ(outcome.status, 2) << arguments;
  EXPECT_THAT(outcome.err, HasSubstr(words)) << arguments;
}

TEST_F(FusionCommands, MeasureTheTowersOfDefectsAndVerifyThemByBetheRoots) {
  const Json job =
      cli_json("--model 3,5 --left-w 0 --d 1 --parity odd --max-n 15 --levels 3 --verify");
  EXPECT_EQ(job["parameters"]["left_links"], "even");
  EXPECT_FALSE(job["parameters"].contains("beta12"));
  EXPECT_THAT(job["verification"].dump(), HasSubstr("bethe"));
  const Json& tower = job["sequences"][0]["towers"].at(0);
  EXPECT_NEAR(tower["weight"], 1, 3 * tower["error"].get<double>());  // Δ(−1, 1)
}

TEST_F(FusionCommands, ListStatesAndMeasureThem) {
  const Json states = cli_json("states --left-links odd --d 1 --N 4");
  EXPECT_EQ(states["parameters"]["left_links"], "odd");
  std::vector<std::string> patterns;
  for (const Json& state : states["states"]) patterns.push_back(state["pattern"]);
  EXPECT_THAT(patterns, testing::UnorderedElementsAre("lll|", "()l|", "l()|", "l|()", "l|bb"));

  const Json level = cli_json(
      "spectrum --lambda 0.4pi --left-links odd --d 2 --N 11 --bonds 1,0.7,... --measure "
      "--connectivity");
  EXPECT_NEAR(level["expectations"][0]["energy"], level["energies"][0], 1e-9);
  const std::vector<double> defects = level["connectivity"][0]["defect"];
  EXPECT_NEAR(std::reduce(defects.begin(), defects.end()), 2, 1e-9);
}

TEST_F(FusionCommands, GoOnFromACheckpointOfTheSameLeftLinksAlone) {
  const std::string job = "spectrum --lambda 0.6pi --d 1 --N 16 --backend cpu --left-links ";
  ASSERT_EQ(cli(job + "odd --checkpoint a.ckpt --time-limit 0").status, 3);
  EXPECT_EQ(cli(job + "even --checkpoint a.ckpt").status, 2);
  EXPECT_EQ(cli_json(job + "odd --checkpoint a.ckpt")["energies"],
            cli_json(job + "odd")["energies"]);
}

TEST_F(FusionCommands, ScanEachSectorOfAProductOnce) {
  ASSERT_EQ(cli("scan --lambda pi/3 --d 0:2 --beta12 0:1:1 --left-links even,odd --parity even "
                "--max-n 12 --backend cpu --out a.db")
                .status,
            0);
  const Json points = cli_json("report a.db")["points"];
  ASSERT_EQ(points.size(), 6);
  for (const Json& point : points) {
    EXPECT_EQ(point.contains("beta12"), point["d"] == 0);
    EXPECT_EQ(point.contains("left_links"), point["d"] != 0);
  }
  EXPECT_THAT(cli("report a.db --format csv").out, HasSubstr(",,odd"));
  EXPECT_EQ(cli("plot weights a.db --left-links odd --out a.svg").status, 0);
}

TEST_F(FusionCommands, SayWhereASectorIsReducible) {
  const std::string job = "spectrum --lambda 0.4pi --N 6 ";
  const double beta12 = cli_json(job + "--left-links odd --d 2")["reducible_beta12"];
  const std::string typed = fmt::format("--beta12 {:.12g}", beta12);
  EXPECT_THAT(cli_json(job + typed)["reducible_into"],
              testing::Contains(Json{{"d", 2}, {"left_links", "odd"}}));
  EXPECT_THAT(cli(job + typed).out, HasSubstr("the sector is reducible"));
  EXPECT_FALSE(cli_json(job + "--beta12 0.4321").contains("reducible_into"));
  expect_refusal_with("--lambda pi/3 --beta12 3 --parity even", "reducible are 1 (d = ");
}

TEST_F(FusionCommands, RefuseWhatASectorDoesNotHave) {
  expect_refusal_with("--lambda 1 --d 1 --beta12 0.5", "no loop touches both edges");
  expect_refusal_with("--lambda 1 --left-links odd", "add --d 1");
  expect_refusal_with("--lambda 1 --left-links 1 --d 1", "even, odd");
  expect_refusal_with("--lambda 1 --left-w 0 --d 1 --engine spin",
                      "--engine link or --engine bethe");
  expect_refusal_with("--lambda 1 --r 1/3", "half-integer");
  expect_refusal_with("--lambda 1 --s 3/2", "together with r");
  expect_refusal_with("--lambda 1 --r 3/2 --boundary kac", "whole labels");
  expect_refusal_with("--lambda 1 --r 1/2 --alpha pi/2", "does not have r = 1/2, s = 1");
}

TEST_F(FusionCommands, GiveEveryHalfIntegerLabelItsKacWeight) {
  for (const auto& [p, q] : {std::pair(3.0, 4.0), {2, 5}, {1, 2}}) {
    for (int i = 0; i < 15 * 7; i += kSanitized ? 13 : 1) {
      const double r = (i % 15 - 7) / 2.0;
      const double s = 1 + std::floor(i / 15.0) / 2;
      const std::string job =
          fmt::format("--model {},{} --r {} --s {} --engine bethe --max-n 500", p, q, r, s);
      const Json sequence = cli_json(job)["sequences"].at(0);
      EXPECT_EQ(sequence["r"], r) << job;
      EXPECT_EQ(sequence["s"], s) << job;
      EXPECT_NEAR(sequence["levels"].at(0)["weight"],
                  (std::pow(q * r - p * (s - 0.5), 2) - std::pow(q - p, 2)) / (4 * p * q), 1e-6)
          << job;
    }
  }
}

TEST_F(FusionCommands, ShowHalfIntegerLabelsWhereverASectorHasThem) {
  const Outcome typed = cli("--model 3,4 --r 3/2 --s 1 --engine bethe --max-n 100");
  EXPECT_THAT(typed.out, testing::AllOf(HasSubstr("+3/2"), HasSubstr("77/192")));
  const Json unnamed =
      cli_json("--lambda 0.4pi --alpha pi/2 --parity even --max-n 6")["sequences"][0];
  EXPECT_EQ(unnamed["r"], 0.5);
  EXPECT_EQ(unnamed["s"], 1.5);

  ASSERT_EQ(cli("scan --model 3,4 --r -1/2:1:1/2 --engine bethe --max-n 60 --out a.db").status, 0);
  EXPECT_THAT(cli("report a.db").out, HasSubstr("-1/2"));
  ASSERT_EQ(cli("plot weights a.db --r 1/2 --out a.svg").status, 0);
  EXPECT_THAT(read_file("a.svg"), HasSubstr("r = 1/2, s = 1"));

  const Json entry = cli_json("kac --model 3,4 --r -1.5 --s 5/2")["entries"].at(0);
  EXPECT_EQ(entry["exact"], "143/48");
  const Json sector =
      cli_json(fmt::format("--model 3,4 --w {} --d {} --xi {} --alpha {} --parity {} --max-n 8",
                           entry["w"].dump(), entry["d"].dump(), entry["xi"].dump(),
                           entry["alpha"].dump(), entry["parity"].get<std::string>()));
  EXPECT_NEAR(sector["sequences"][0]["predicted"], 143 / 48.0, 1e-12);
}

}  // namespace
}  // namespace robin::test
