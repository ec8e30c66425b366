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
