// No wrong number at exit 0: small seeded sets, and inputs that are known to be treacherous.
#include "tests/accuracy/survey.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

using survey::Summary;
using testing::Not;

TEST(Accuracy, ResolvedWeightsLieWithinTheirErrors) {
  const int count = kSanitized ? 40 : 300;
  for (const survey::Set& set :
       {survey::Set{count, 1, 15, 17}, {count / 4, 2, 24, 128, Engine::kBethe}}) {
    const Summary summary(survey::ground_weights(set));
    EXPECT_GT(summary.good, set.count / 2);
    EXPECT_LE(summary.beyond_three, summary.good / 100);
    EXPECT_LT(summary.worst_ratio, 10) << summary.worst.job;
    EXPECT_LT(summary.median_error, 3e-3);
    EXPECT_LT(summary.median_error, 50 * summary.median_miss);
  }
}

TEST(Accuracy, TowersHaveNoWrongCoefficientAndNoWrongK) {
  const int count = 50;
  const survey::Towers towers = survey::towers({count, 3, 12, 15});
  EXPECT_THAT(towers.wrong, testing::IsEmpty());
  EXPECT_GT(towers.coefficients, count / 2);
  const Summary summary(towers.weights);
  EXPECT_LT(summary.worst_ratio, 10) << summary.worst.job;
}

TEST(Accuracy, TwoEdgesHaveThePredictedTowers) {
  const int count = kSanitized ? 4 : 60;
  const Summary lowest(
      survey::ground_weights({count, 5, 13, 14, Engine::kLink, Precision::kAuto, true}));
  EXPECT_GE(lowest.good, count * 3 / 4);
  EXPECT_EQ(lowest.beyond_three, 0) << lowest.worst.job;
  if (kSanitized) return;
  const survey::Towers towers =
      survey::towers({8, 6, 12, 13, Engine::kLink, Precision::kAuto, true});
  EXPECT_THAT(towers.wrong, testing::IsEmpty());
  EXPECT_GT(towers.coefficients, 8);
  EXPECT_EQ(Summary(towers.weights).beyond_three, 0);
}

TEST(Accuracy, TwoEdgesHaveTheExponentsOfOne) {
  if (kSanitized) GTEST_SKIP() << "the sizes are too large for the sanitizers";
  EXPECT_THAT(survey::exponent_likelihoods({20, 7, 17, 17, Engine::kLink, Precision::kAuto, true},
                                           {0.5, 2, 100}),
              testing::Each(testing::Lt(-10)));
}

TEST(Accuracy, NaturalEnergiesAreThoseOfDenseMatrices) {
  const survey::Energies energies =
      survey::natural_energies(survey::natural_set(kSanitized ? 6 : 60, 8, 12));
  const Summary all(energies.levels);
  EXPECT_EQ(all.good, std::ssize(energies.levels));
  EXPECT_EQ(all.beyond_three, 0) << all.worst.job;
  EXPECT_EQ(Summary(energies.cells).beyond_three, 0);
  EXPECT_THAT(energies.above_cap, testing::IsEmpty());
}

TEST(Accuracy, ChainsOfOnesOwnHaveTheLevelsOfDenseMatrices) {
  const Summary chains(survey::own_chains({150, 3, 7, 12}));
  EXPECT_GE(chains.good, 143);
  EXPECT_EQ(chains.beyond_three, 0) << chains.worst.job;
}

TEST(Accuracy, NaturalWeightsLieWithinTheirErrorsInTowersThatAreThere) {
  const int count = kSanitized ? 4 : 60;
  const survey::Towers towers = survey::towers(survey::natural_set(count, 9, 13));
  const Summary summary(towers.weights);
  EXPECT_GT(summary.good, count / 4);
  EXPECT_EQ(summary.beyond_three, 0) << summary.worst.job;
  EXPECT_THAT(towers.wrong, testing::IsEmpty());
}

TEST(Accuracy, HardEnergiesLieWithinTheirErrors) {
  const int count = kSanitized ? 40 : 300;
  for (const Options& options : in_both_precisions({{1}, {1, Engine::kSpin}})) {
    const Summary summary(
        survey::hard_energies({count, 4, 7, 13, options.engine, options.precision}));
    EXPECT_GE(summary.good, count - 1 - count / 50);
    EXPECT_EQ(summary.beyond_three, 0) << summary.worst.job;
  }
}

TEST(Accuracy, HardSpectraMatchTheReference) {
  for (Options options : in_both_precisions({{1}, {1, Engine::kSpin}, {1, Engine::kBethe}})) {
    const Engine engine = options.engine;
    int unconverged = 0;
    for (const Json& line : reference("hard_spectra")) {
      const int levels = options.levels = line["levels"].get<int>();
      const Eigenvalues found = solve_on_cpu(sector_of(line), line["N"], options);
      unconverged += found.converged() ? 0 : 1;
      EXPECT_LT(found.steps, 3000) << line;
      for (int j = 0; j < levels; ++j) {
        EXPECT_NEAR(found.levels.at(j).real(), line["energies"][j],
                    (engine == Engine::kBethe ? 1 : 3) * stated_error(found.levels[j]))
            << name_of(engine) << " " << line;
      }
    }
    EXPECT_LE(unconverged, 1);
  }
}

TEST(Accuracy, TreacherousEnergiesComeOutRightAndSoon) {
  const std::vector<std::tuple<std::string, std::vector<double>, double>> cases{
      {"0.89pi --w 6 --d 3 --N 9 --xi 0.76pi --alpha 0.251pi --tol 1e-3", {1.2110849444874}, 1e-13},
      {"2pi/3 --w 2 --N 12 --xi 0.001pi --engine spin", {-279.784272828064}, 1e-12},
      {"0.01pi --w 8 --d 4 --N 13 --xi 0.910001pi --verify", {-9998.346554167}, 1e-9},
      {"0.8pi --w 1 --d 1 --N 12 --xi 0.397pi --alpha 0.606pi", {-0.308986977219}, 1e-12},
      {"0.88pi --w 6 --N 14 --xi 0.89pi --alpha 0.06001pi", {-4.810868918833}, 1e-12},
      {"0.23pi --w 4 --N 10 --xi -0.14995pi --alpha 0.149957pi", {-4217.0475675}, 1e-7},
      {"0.78pi --w 6 --N 18 --xi 0.540001pi", {-202900.10022}, 1e-5},
      {"0.32pi --w 2 --N 11 --xi 0.043pi --alpha 0.95401pi --levels 2",
       {-188.474104738361, -187.729467231818},
       1e-12}};
  for (const auto& [arguments, energies, last_digit] : cases) {
    const std::string job = "spectrum --backend cpu --lambda " + arguments;
    std::vector<std::string> ways{job};
    if (energies.size() == 1 && cli_json(job + " --dry-run")["vectors"] > 4) {
      ways.push_back(job + memory_for(job, 4));
      ways.push_back(ways.back() + " --precision double");
    }
    for (const std::string& way : ways) {
      SCOPED_TRACE(way);
      const Json found = cli_json(way);
      EXPECT_LT(found["steps"], 2000);
      for (std::size_t j = 0; j < energies.size(); ++j) {
        EXPECT_NEAR(found["energies"][j], energies[j],
                    found["errors"][j].get<double>() + last_digit);
        EXPECT_LT(found["errors"][j], 1e-5 * std::abs(energies[j]));
      }
    }
  }
}

TEST(Accuracy, ErrorsAllowForConditioningThatFewVectorsHide) {
  for (const char* arguments : {"0.92pi --w 6 --d 1 --xi -0.440004pi --alpha 0.440008pi --N 11",
                                "0.76pi --w 3 --xi -0.04006pi --alpha 0.040111pi --N 10"}) {
    const std::string job = std::string("spectrum --backend cpu --lambda ") + arguments;
    const Json spin = cli_json(job + " --engine spin --levels 2");
    for (const int vectors : {3, 4}) {
      const Json link = Json::parse(cli(job + memory_for(job, vectors) + " --format json").out);
      EXPECT_NEAR(link["energies"][0], spin["energies"][0],
                  link["errors"][0].get<double>() + spin["errors"][0].get<double>())
          << job << " in " << vectors;
    }
  }
}

TEST(Accuracy, ALooseToleranceStillFindsTheGroundStateWithAnySeed) {
  const Sector sector{times_pi(0.89L), 6, 3, times_pi(0.76L), times_pi(0.251L)};
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    EXPECT_NEAR(solve_on_cpu(sector, 9, {.tolerance = 1e-2, .seed = seed}).levels[0].real(),
                1.2110849444874, 1e-5);
  }
}

TEST(Accuracy, JordanBlocksOfThreeConvergeWithinTheirErrors) {
  const std::string job = "spectrum --lambda pi/2 --xi 0 --alpha pi/2 --N 8 --levels 70";
  const Json link = cli_json(job);
  const Json spin = cli_json(job + " --engine spin");
  for (int j = 0; j < 70; ++j)
    EXPECT_NEAR(link["energies"][j], spin["energies"][j], link["errors"][j].get<double>() + 1e-13);
}

TEST(Accuracy, ExactEnergiesShowOnlyTheDigitsThatTheAnglesFix) {
  const std::string text = cli("energies --lambda 0.01pi --w 8 --xi 0.910001pi").out;
  EXPECT_THAT(text, testing::ContainsRegex("robin +-9997\\.[0-9]{4,7} "));
}

TEST(Accuracy, TreacherousTowersAreRightOrShort) {
  const std::vector<int> partitions{1, 1, 2, 3, 5, 7};
  // With each job, the coefficients that it has to reach.
  for (const auto& [arguments, least] : std::vector<std::pair<std::string, std::size_t>>{
           {"--lambda 0.55pi --w 2 --d 3 --parity odd --max-n 15", 4},
           {"--model 2,5 --w 5 --d 2 --parity odd --max-n 15", 3},
           {"--model 1,4 --max-n 12 --parity even", 2},
           {"--lambda pi/2 --parity even --max-n 14", 4},
           {"--lambda 0.65pi --w 1 --max-n 12 --parity even", 0}}) {
    SCOPED_TRACE(arguments);
    const Json sequence = cli_json(arguments + " --levels 8")["sequences"][0];
    const std::vector<int> measured = sequence["character"]["measured"];
    EXPECT_EQ(sequence["levels"][0]["k"], 0);
    EXPECT_GE(measured.size(), least);
    EXPECT_THAT(measured, testing::ElementsAreArray(partitions.data(), measured.size()));
    std::vector<int> seen(partitions.size());
    for (const Json& level : sequence["levels"]) {
      EXPECT_EQ(level["k"].is_null(), !level["resolved"]);
      if (!level["resolved"]) continue;
      const int k = level["k"];
      EXPECT_LE(++seen.at(k), partitions[k]);
      EXPECT_NEAR(level["weight"], sequence["predicted"].get<double>() + k,
                  3 * level["error"].get<double>());
    }
  }
}

TEST(Accuracy, WeightsNearPiAreRightOrNotResolved) {
  const std::vector<std::tuple<std::string, double, bool>> cases{
      {"0.96pi --d 2 --xi 0.07pi --parity even --engine spin --max-n 16", -5.6975, false},
      {"0.86pi --w 4 --d 3 --parity odd --engine spin --max-n 16", -0.85625, true},
      {"0.95pi --max-n 20 --parity odd --engine spin", -4.509375, true},
      {"0.95pi --parity odd --engine bethe", -4.509375, true},
      {"0.927pi --w 2 --d 3 --xi 0.452pi --alpha 0.187pi --engine bethe --parity even --max-n 299",
       -2.9394006849315057, true},
      {"0.99pi --w 3 --d 1 --parity odd --engine bethe --max-n 128", -24.496875, true}};
  for (const auto& [arguments, weight, resolved] : cases) {
    SCOPED_TRACE(arguments);
    const Json level = cli_json("--lambda " + arguments)["sequences"][0]["levels"][0];
    EXPECT_EQ(level["resolved"], resolved);
    if (!resolved) continue;
    EXPECT_NEAR(level["weight"], weight, 3 * level["error"].get<double>());
  }
}

using Unresolved = InScratchFolder;

TEST_F(Unresolved, ShowsNoDigitsAndIsMarkedEverywhere) {
  const std::string job = "--lambda 0.95pi --parity odd --max-n 13";
  const Outcome text = cli(job);
  EXPECT_THAT(text.out, testing::AllOf(HasSubstr("not resolved"), HasSubstr("--engine bethe"),
                                       HasSubstr("N = 16"), Not(HasSubstr("±"))));
  const Json level = cli_json(job)["sequences"][0]["levels"][0];
  EXPECT_TRUE(level["weight"].is_null() && level["error"].is_null() && level["k"].is_null());
  EXPECT_EQ(level["doubt"], "not asymptotic");
  const Outcome csv = cli(job + " --format csv");
  EXPECT_THAT(csv.out, testing::AllOf(HasSubstr(",k,estimates,resolved,"),
                                      HasSubstr(",inf,,0,,,,,,,false,")));
  EXPECT_THAT(csv.err, HasSubstr("not resolved"));

  ASSERT_EQ(cli("scan --out a.db " + job).status, 0);
  EXPECT_EQ(cli_json("report a.db")["points"][0]["status"], "unresolved");
  EXPECT_THAT(cli("report a.db").out, testing::AllOf(HasSubstr("--max-n"), Not(HasSubstr("±"))));
  EXPECT_THAT(cli("report a.db --format csv").out, HasSubstr(",unresolved,,false,"));
  EXPECT_THAT(cli("plot weights a.db --out a.svg").err, HasSubstr("nothing to draw"));
  ASSERT_EQ(cli("plot convergence a.db --out a.svg").status, 0);
  EXPECT_THAT(read_file("a.svg"),
              testing::AllOf(HasSubstr("predicted"), Not(HasSubstr("extrapolated"))));
}

TEST(Estimates, EveryLevelHasItsOwnAtEachSize) {
  // Free fermions: the gap is that between two modes, and the velocity is 2.
  const std::string job = "--lambda pi/2 --xi 0 --alpha pi/2 --parity even --max-n 10 --levels 2";
  const Json sizes = cli_json(job + " --engine spin")["sequences"][0]["sizes"];
  for (const Json& size : sizes) {
    const double nodes = size["N"];
    ASSERT_EQ(size["estimates"].size(), 2U);
    EXPECT_NEAR(size["estimates"][1].get<double>() - size["estimates"][0].get<double>(),
                2 * nodes / std::numbers::pi * std::sin(std::numbers::pi / 2 / (nodes + 1)), 1e-11);
  }
  EXPECT_THAT(cli(job + " --engine spin --format csv").out,
              HasSubstr(",true,," + sizes.back()["estimates"][1].dump() + ",,"));
}

}  // namespace
}  // namespace robin::test
