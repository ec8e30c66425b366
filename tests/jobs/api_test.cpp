#include <future>

#include "robin/robin.hpp"
#include "tests/support/helpers.hpp"
#include "tests/support/literal_model.hpp"

namespace robin::test {
namespace {

TEST(Api, GivesLevelsAndWeightsSilently) {
  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  const Sector sector{crossing_parameter(2, 5), 3, 1};
  const SizeResult spectrum = lowest_levels(sector, 16, {.levels = 2});
  const SequenceResult weights = conformal_weights(sector, Parity::kEven, 14);
  EXPECT_EQ(testing::internal::GetCapturedStdout() + testing::internal::GetCapturedStderr(), "");
  EXPECT_NEAR(spectrum.levels.at(1).energy, -8.70748095749145, 1e-11);
  EXPECT_NEAR(weights.levels.at(0).value, -0.125, 3 * weights.levels[0].error);
  EXPECT_TRUE(weights.levels[0].resolved);
  EXPECT_FALSE(conformal_weights({3.1}, Parity::kEven, 12).levels.at(0).resolved);
  EXPECT_TRUE(conformal_weights(sector, Parity::kEven, 6).levels.empty());
}

TEST(Api, AppliesTheLiteralHamiltonianAndItsTranspose) {
  const LiteralModel model(8, 2, 1, 2.2, 0.3, 0.9);
  Hamiltonian h({2.2, 2, 1, 0.3, 0.9}, 8);
  ASSERT_EQ(h.dimension(), model.dimension());
  Matrix column(model.dimension(), 1);
  Matrix row(1, model.dimension());
  for (int i = 0; i < model.dimension(); ++i) {
    EXPECT_EQ(h.word(i), model.word(i));
    column(i, 0) = row(0, i) = Noise{}(i);
  }
  std::vector<double> y(model.dimension());
  h.apply(column.data, y);
  EXPECT_LT(largest_difference(y, (model.hamiltonian() * column).data), 1e-12);
  h.apply_transposed(row.data, y);
  EXPECT_LT(largest_difference(y, (row * model.hamiltonian()).data), 1e-12);
  EXPECT_THROW(h.apply(std::vector(3, 0.0), y), InvalidInput);
}

TEST(Api, ReportsProgressAndCanBeCancelled) {
  std::vector<double> fractions;
  Options options{.progress = [&](double fraction) { fractions.push_back(fraction); }};
  conformal_weights(example(), Parity::kOdd, 15, options);
  EXPECT_TRUE(std::ranges::is_sorted(fractions));
  EXPECT_NEAR(fractions.back(), 1, 1e-12);

  fractions.clear();
  options.cancelled = [&] { return !fractions.empty(); };
  EXPECT_THROW(lowest_levels(example(), 18, options), Cancelled);
}

TEST(Api, ThrowsTypedErrors) {
  EXPECT_THROW(lowest_levels({4.0}, 8), InvalidInput);
  EXPECT_THROW(lowest_levels({NAN}, 8), InvalidInput);
  EXPECT_THROW(lowest_levels(example(), -3), InvalidInput);
  EXPECT_THROW(lowest_levels(example(), 8, {.levels = 0}), InvalidInput);
  EXPECT_THROW(crossing_parameter(2, 4), InvalidInput);
  EXPECT_THROW(lowest_levels(example(), 60), OutOfMemory);
  EXPECT_THROW(Hamiltonian(example(), 60), OutOfMemory);
  EXPECT_THROW(lowest_levels(example(), 8, {.hardware = Hardware::kCuda, .device = 999}),
               DeviceUnavailable);
}

TEST(Api, AnErrorCarriesItsParameterAndARemedyInAnySpelling) {
  try {
    lowest_levels({1.0, 0, 0, {}, {}, LeftEdge{}}, 8, {.engine = Engine::kBethe});
    FAIL() << "the Bethe engine has one edge only";
  } catch (const InvalidInput& error) {
    EXPECT_EQ(error.parameter(), "engine");
    EXPECT_EQ(error.remedy().text([](const Mention& name) { return "<" + name.value + ">"; }),
              "use <link>");
    EXPECT_EQ(error.what(), error.cause().text() + "; use engine = link");
  }
  EXPECT_EQ(InvalidInput("a plain text").message().text(), "a plain text");
}

TEST(Api, CallsRunSideBySide) {
  const auto energy = [] { return lowest_levels(example(), 14).levels[0].energy; };
  auto other = std::async(std::launch::async, energy);
  EXPECT_EQ(energy(), other.get());
}

}  // namespace
}  // namespace robin::test
