// Rational models, default angles and β₁₂ of 0 or 1, where levels and exponents meet.
#include <fmt/format.h>

#include <cmath>

#include "checks/verify.hpp"
#include "robin/robin.hpp"
#include "storage/file_kind.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

using NaturalPoints = InScratchFolder;
using testing::Not;

const std::string kPolymers = "--model 1,2 --beta12 0 --backend cpu ";

Json sequence_of(const std::string& job) {
  return cli_json(job + " --backend cpu")["sequences"][0];
}

void expect_weight(const Json& level, double exact) {
  EXPECT_EQ(level["resolved"], true);
  EXPECT_NEAR(level["weight"], exact, level["error"]);
}

TEST_F(NaturalPoints, DistinctCellsStayApartThoughTheSearchEndsWithinOne) {
  const Json found = cli_json("spectrum --N 10 --levels 16 --verify " + kPolymers);
  const std::vector<double> dense{-7.7420445, -7.7420445, -7.1958442, -7.1958442};
  for (std::size_t j = 0; j < dense.size(); ++j) EXPECT_NEAR(found["energies"][j], dense[j], 2e-7);
  EXPECT_THAT(found["errors"].get<std::vector<double>>(), testing::Each(testing::Lt(1e-5)));
  EXPECT_EQ(found["jordan"].size(), 8U);
  EXPECT_EQ(found["verification"]["passed"], true);

  const Outcome job = cli(kPolymers + "--levels 4 --max-n 12 --parity even");
  EXPECT_EQ(job.status, 0);
  EXPECT_THAT(job.out, testing::ContainsRegex("1,024 +-7.74204[45]+ +-7.74204[45]+ +-7.195844"));
  EXPECT_EQ(job.err.find("ill-conditioned"), job.err.rfind("ill-conditioned"));
}

TEST_F(NaturalPoints, AWeightOfACellHasTheDigitsOfItsMeanInAStoreToo) {
  const std::string job = "--model 1,2 --beta12 0 --levels 2 --parity even --max-n 12";
  const Json direct = sequence_of(job)["levels"][0];
  expect_weight(direct, 0.375);
  EXPECT_LT(direct["error"], 1e-3);  // the scatter of the cell allows 3e-3

  copy_test_data("store-v5.db");
  copy_test_data("store-v1.db");
  ASSERT_EQ(cli("scan --backend cpu --out store-v1.db " + job).status, 0);
  EXPECT_EQ(store_version("store-v1.db"), 5);
  for (const std::string name : {"store-v1.db", "store-v5.db"}) {
    const Json stored = cli_json("report " + name)["points"][0]["sequences"][0]["levels"][0];
    expect_weight(stored, 0.375);
    EXPECT_LT(stored["error"], 1e-3);
  }
}

TEST_F(NaturalPoints, VerificationFailsOnLevelsThatHaveNotConverged) {
  const Chain chain(example());
  Eigenvalues found = solve_on_cpu(example(), 8);
  found.levels[0].error = 2;
  found.levels[0].converged = false;
  Verification tally;
  verify(chain, 8, found, {}, cpu_backend(), tally, VectorSide::kLeft);
  EXPECT_FALSE(tally.passed);
}

TEST_F(NaturalPoints, PercolationHasPowersOfALogarithm) {
  int beyond_one = 0;
  for (int r = 1; r <= 3; ++r) {
    for (int s = 1; s <= 3; ++s) {
      for (const int largest : {64, 128}) {
        const Json sequence = sequence_of(
            fmt::format("--model 2,3 --r {} --s {} --engine bethe --max-n {}", r, s, largest));
        const Json& level = sequence["levels"][0];
        const double exact = (std::pow(3 * r - 2 * s + 1, 2) - 1) / 24;
        EXPECT_NEAR(sequence["predicted"], exact, 1e-12);
        beyond_one += std::abs(level["weight"].get<double>() - exact) > level["error"] ? 1 : 0;
      }
    }
  }
  EXPECT_LE(beyond_one, 1);
}

TEST_F(NaturalPoints, SmallSizesDoNotSpoilALimitNearPi) {
  if (kSanitized) GTEST_SKIP() << "the sizes are too large for the sanitizers";
  expect_weight(
      sequence_of("--lambda 0.97pi --d 1 --levels 12 --parity odd --engine bethe")["levels"][7],
      -3671.0 / 960);
}

TEST_F(NaturalPoints, LevelsThatMeetOnlyInTheLimitMakeNoTower) {
  if (kSanitized) GTEST_SKIP() << "the sizes are too large for the sanitizers";
  const Json ising =
      sequence_of("--model 3,4 --w 1 --left-w 1 --beta12 1 --parity odd --levels 4 --max-n 21");
  for (const int level : {1, 2}) expect_weight(ising["levels"][level], 1);
  for (const char* job :
       {"--model 6,7 --w 3 --left-w 3 --beta12 1 --levels 8 --max-n 13 --parity odd",
        "--model 2,3 --w 1 --left-w 1 --beta12 0 --parity even --levels 6 --max-n 15"}) {
    const Json sequence = sequence_of(job);
    EXPECT_EQ(sequence["towers"].size(), 1U) << job;
    for (const Json& level : sequence["levels"]) {
      if (level["resolved"]) expect_weight(level, std::round(level["weight"].get<double>()));
    }
  }
}

TEST_F(NaturalPoints, ALevelInDoubtfulOrderStandsBesideItsOwnPrediction) {
  const Json sequence =
      sequence_of("--lambda 1.5 --boundary fused --w 1 --d 1 --levels 6 --max-n 14");
  for (const int level : {4, 5})
    expect_weight(sequence["levels"][level], sequence["levels"][level]["predicted"]);
}

TEST_F(NaturalPoints, TheLastLevelHasItsWholeMultiplicity) {
  const Json repeated =
      cli_json("spectrum --model 1,2 --boundary kac --w 3 --d 3 --N 12 --levels 3 --backend cpu")
          ["repeated"];
  ASSERT_EQ(repeated.size(), 1U);
  EXPECT_EQ(repeated[0]["level"], 2);
  EXPECT_EQ(repeated[0]["multiplicity"], 2);
}

TEST_F(NaturalPoints, TheIsotropicPointHasReducedEigenvalues) {
  const std::string job = "transfer --model 2,3 --N 8 --backend cpu --u ";
  EXPECT_THAT(cli(job + "pi/6").out, Not(HasSubstr("-0e")));
  // κ̃₀ = s(ξ + u) s(ξ + λ − u)/(s(ξ) s(ξ + λ)), which is 4 sin²(u − π/6) here.
  const double step = 1e-5;
  const double nearby =
      cli_json(job + fmt::format("{}", std::numbers::pi / 6 + step))["eigenvalues"][0];
  EXPECT_NEAR(cli_json(job + "pi/6")["reduced"][0], nearby / (4 * step * step), 1e-6);
}

TEST_F(NaturalPoints, NoAdviceNamesAnEngineThatWouldRefuse) {
  const std::string job =
      "spectrum --model 2,3 --boundary fused --w 2 --d 2 --N 10 --levels 4 --backend cpu";
  EXPECT_THAT(cli(job).err, HasSubstr("--engine spin"));
  EXPECT_THAT(cli(job + " --measure").err,
              testing::AllOf(HasSubstr("ill-conditioned"), Not(HasSubstr("--engine"))));
}

TEST_F(NaturalPoints, EqualComponentsGiveOneSign) {
  for (const Engine engine : {Engine::kLink, Engine::kSpin}) {
    const Sector sector = engine == Engine::kLink ? kac(crossing_parameter(3, 4), 0, 0)
                                                  : Sector{crossing_parameter(1, 2)};
    const auto lowest_three = [&](int levels, std::uint64_t seed) {
      SpectrumJob job{sector,
                      engine == Engine::kLink ? 16 : 10,
                      {.levels = levels, .engine = engine, .hardware = Hardware::kCpu}};
      job.options.seed = seed;
      job.vectors = VectorSide::kRight;
      const SpectrumResult result = run(job);
      std::vector<double> vectors = vectors_of(result);
      vectors.resize(3 * result.size.dimension.value());
      return vectors;
    };
    const std::vector<double> first = lowest_three(3, 1);
    for (std::uint64_t seed = 1; seed <= 6; ++seed)
      EXPECT_THAT(lowest_three(seed % 2 == 1 ? 6 : 3, seed),
                  testing::Pointwise(testing::DoubleNear(1e-7), first));
  }
}

TEST_F(NaturalPoints, AStoppedBetheSolveKeepsItsLowestLevels) {
  SpectrumJob job{example(), 32, {.levels = 100, .engine = Engine::kBethe}};
  bool is_late = false;
  job.options.progress = [&](double done) { is_late = done > 0.6; };
  job.options.cancelled = [&] { return is_late; };
  const SpectrumResult stopped = run(job);
  EXPECT_TRUE(stopped.stopped);
  ASSERT_EQ(stopped.size.levels.size(), 48U);
  const Eigenvalues whole = solve_on_cpu(example(), 32, {60, Engine::kBethe});
  for (int j = 0; j < 48; ++j)
    EXPECT_NEAR(stopped.size.levels[j].energy, static_cast<double>(whole.levels[j].real()), 1e-9);
}

}  // namespace
}  // namespace robin::test
