// Which steps run in floats, and that the results are those of doubles.
#include "robin/spectrum.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

double share_in_floats(const Eigenvalues& found) {
  return static_cast<double>(found.float_steps) / static_cast<double>(found.steps);
}

TEST(Precision, FloatsDoTheStepsAndTheErrorsHold) {
  const std::vector<std::pair<Options, double>> least_shares{
      {{1}, 0.92}, {{1, Engine::kSpin}, 0.7}, {{8, Engine::kSpin}, 0.9}, {{8}, 0.1}};
  for (const Sector& sector : {example(), Sector{times_pi(0.3L)}, Sector{times_pi(0.75L), 4}}) {
    for (auto [options, share] : least_shares) {
      const Eigenvalues mixed = solve_on_cpu(sector, 16, options);
      options.precision = Precision::kDouble;
      const Eigenvalues doubles = solve_on_cpu(sector, 16, options);
      EXPECT_GT(share_in_floats(mixed), share);
      EXPECT_EQ(doubles.float_steps, 0);
      ASSERT_TRUE(mixed.converged());
      for (int j = 0; j < options.levels; ++j) {
        EXPECT_LT(mixed.levels[j].error, 5e-12);
        EXPECT_LE(std::abs(mixed.levels[j].real() - doubles.levels[j].real()),
                  mixed.levels[j].error + doubles.levels[j].error);
      }
    }
  }
}

TEST(Precision, SeveralLevelsOfTwoEdgesTakeFloatsAndNoSpareLevelsIfTheyAreReal) {
  for (const double beta12 : {0.5, 5.0}) {
    const Sector sector{.lambda = times_pi(0.4L),
                        .left = LeftEdge{.seam_width = 1, .beta12 = beta12}};
    std::string trace;
    const Eigenvalues mixed =
        solve_on_cpu(sector, 12, {.levels = 6, .trace = [&](const std::string& line) {
                                    trace += line.starts_with("N = 12, link: locks") ? line : "";
                                  }});
    const Eigenvalues doubles =
        solve_on_cpu(sector, 12, {.levels = 6, .precision = Precision::kDouble});
    ASSERT_TRUE(mixed.converged());
    EXPECT_GT(share_in_floats(mixed), 0.2);
    const bool is_real = std::ranges::all_of(
        mixed.levels, [](const Eigenvalue& level) { return level.imaginary() == 0; });
    EXPECT_EQ(is_real, beta12 < 1);
    EXPECT_EQ(trace.find("locks 6 of") != std::string::npos, is_real) << trace;
    for (int j = 0; j < 6; ++j)
      EXPECT_LE(std::abs(mixed.levels[j].value - doubles.levels[j].value),
                mixed.levels[j].error + doubles.levels[j].error);
  }
}

// In doubles there is no guide, and a second level shows that the first is simple.
TEST(Precision, AGuidedMeasurementCostsOnlyItsTwoVectors) {
  const Sector with_defects{
      .lambda = times_pi(0.6L), .seam_width = 3, .defects = 1, .left = LeftEdge{}};
  for (const auto& [sector, nodes] :
       {std::pair{example(), 18}, {with_defects, 15}, {kac(times_pi(1 / 3.0L), 0, 2), 20}}) {
    const SpectrumResult both =
        run(SpectrumJob{.sector = sector, .nodes = nodes, .vectors = VectorSide::kBoth});
    SpectrumJob job{.sector = sector, .nodes = nodes, .measure = true, .connectivity = true};
    const SpectrumResult guided = run(job);
    EXPECT_EQ(guided.size.steps, both.size.steps);
    EXPECT_EQ(guided.vectors_held, both.vectors_held);
    if (!sector.left) {
      EXPECT_LE(guided.vectors_held, 6);
    }
    job.options.precision = Precision::kDouble;
    const Expectations found = guided.expectations.at(0);
    const Expectations expected = run(job).expectations.at(0);
    EXPECT_LT(found.error, 1e-9);
    for (int j = 0; j + 1 < nodes; ++j)
      EXPECT_LE(std::abs(found.bonds[j] - expected.bonds[j]), found.error + expected.error);
  }
}

TEST(Precision, AnUnguidedMeasurementScreensForTheNextLevel) {
  for (const std::string sector :
       {"--lambda 0.4pi --left-w 1 --beta12 0.5 --N 14",
        "--lambda 0.6pi --w 3 --d 1 --N 16 --bonds 1,1,1,1,1,1,1,0.5,1,1,1,1,1,1,1"}) {
    const std::string job = "spectrum --measure " + sector;
    EXPECT_THAT(cli(job + " --verbose").err,
                testing::AllOf(HasSubstr("rule out"), testing::Not(HasSubstr("wider"))));
    const auto found = cli_json(job)["expectations"][0];
    const auto expected = cli_json(job + " --precision double")["expectations"][0];
    const double error = found["error"];
    EXPECT_LT(error, 1e-9);
    EXPECT_NEAR(found["e"][3], expected["e"][3], error + double{expected["error"]});
  }
}

TEST(Precision, TheLeftSideSeeksCopiesOnlyIfTheRightOneHasSome) {
  const std::string job = "spectrum --N 12 --levels 4 --measure --verbose --lambda 0.3pi ";
  EXPECT_THAT(cli(job).err, HasSubstr("the levels of the other side"));
  const Outcome cut_in_two = cli(job + "--boundary kac --bonds 1,1,1,1,1,0,1,1,1,1,1");
  EXPECT_EQ(cut_in_two.status, 0);
  EXPECT_THAT(cut_in_two.err,
              testing::AllOf(HasSubstr("left eigenvectors"),
                             testing::Not(HasSubstr("the levels of the other side"))));
}

TEST(Precision, AHugeFieldStaysInDoubles) {
  const std::string job = "spectrum --lambda 0.6pi --w 3 --d 1 --N 12 ";
  EXPECT_GT(cli_json(job)["float_steps"], 50);
  EXPECT_EQ(cli_json(job + "--xi 0.6001pi")["float_steps"], 0);
  EXPECT_EQ(cli_json(job + "--precision double")["float_steps"], 0);
  EXPECT_THAT(cli(job + "--precision float").err, HasSubstr("auto"));
}

TEST(Precision, LevelsThatASlightlyWrongAngleSplitsAreAllFound) {
  for (const double offset : {1e-10, 3e-8, 1e-5}) {
    const Sector sector{times_pi(0.5L) + offset, 0, 0, 0.0, times_pi(0.5L)};
    const auto exact = solve_on_cpu(sector, 10, {252, Engine::kSpin}).levels;
    for (int levels = 2; levels <= 9; ++levels) {
      const Eigenvalues found = solve_on_cpu(sector, 10, {levels, Engine::kSpin});
      EXPECT_TRUE(found.converged());
      for (int j = 0; j < levels; ++j) {
        EXPECT_NEAR(found.levels[j].real(), exact[j].real(),
                    found.levels[j].error + exact[j].error);
      }
    }
  }
}

std::vector<double> ground_vector(const Chain& chain, int nodes, const Options& options) {
  std::vector<double> vector;
  solve(chain, nodes, options, cpu_backend(), with_vectors_to(append_to(vector)));
  return vector;
}

TEST(Precision, TheGroundStateVectorHasTheDigitsOfDoubles) {
  const Chain chain(example());
  EXPECT_LT(largest_difference(ground_vector(chain, 14, {}),
                               ground_vector(chain, 14, {.precision = Precision::kDouble})),
            1e-11);
}

}  // namespace
}  // namespace robin::test
