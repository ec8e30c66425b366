// A caller's starting vector saves steps if it is good, and never changes the levels.
#include "robin/robin.hpp"
#include "tests/emulator/emulated_gpu.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

SpectrumJob job_for(const Sector& sector, int nodes, Options options,
                    VectorSide side = VectorSide::kRight) {
  options.hardware = Hardware::kCpu;
  return {.sector = sector, .nodes = nodes, .options = options, .vectors = side};
}

std::vector<double> sum_of_vectors(const SpectrumResult& result) {
  std::vector<double> sum(*result.size.dimension);
  for (std::size_t i = 0; i < vectors_of(result).size(); ++i)
    sum[i % sum.size()] += vectors_of(result)[i];
  return sum;
}

void expect_levels_of(const SizeResult& exact, const SizeResult& found) {
  EXPECT_TRUE(found.converged);
  for (std::size_t j = 0; j < found.levels.size(); ++j) {
    EXPECT_NEAR(found.levels[j].energy, exact.levels[j].energy,
                found.levels[j].error + exact.levels[j].error);
  }
}

using Starts = InEachPrecision;
INSTANTIATE_TEST_SUITE_P(In, Starts, kPrecisions, precision_name);

TEST_P(Starts, TheEigenvectorsThemselvesSaveSteps) {
  for (const Options& options :
       {asking(1), asking(3), asking(1, Engine::kSpin), asking(3, Engine::kSpin)}) {
    for (const VectorSide side : {VectorSide::kLeft, VectorSide::kRight}) {
      SpectrumJob job = job_for(example(), 16, options, side);
      const SpectrumResult cold = run(job);
      const std::vector<double> start = sum_of_vectors(cold);
      job.start = start;
      const SpectrumResult warm = run(job);
      expect_levels_of(cold.size, warm.size);
      EXPECT_LT(warm.size.steps, 0.9 * static_cast<double>(cold.size.steps));
      EXPECT_LT(largest_difference(vectors_of(cold), vectors_of(warm)), 1e-10);
    }
  }
}

TEST_P(Starts, AnExcitedLevelDoesNotPassForTheGroundState) {
  std::mt19937 random(25);
  for (int trial = 0; trial < (kSanitized ? 6 : 40); ++trial) {
    const Sector sector = random_sector(random);
    const int nodes = trial % 4 < 2 ? 11 : 16;  // without a guide, and with one
    if (count_states(sector, nodes) < 2) continue;
    const Engine engine = trial % 2 == 0 ? Engine::kLink : Engine::kSpin;
    const SpectrumResult two = run(job_for(sector, nodes, asking(2, engine)));
    SpectrumJob job = job_for(sector, nodes, asking(1, engine));
    job.vectors.reset();
    job.start = std::span(vectors_of(two)).subspan(*two.size.dimension, *two.size.dimension);
    if (trial % 3 == 0) job.options.tolerance = 1e-4;
    SCOPED_TRACE(trial);
    expect_levels_of(two.size, run(job).size);
  }
}

TEST(Start, ServesTwoEdgesAndBothSidesOnAGpu) {
  Machine machine = own_machine();
  machine.make_gpu = emulated_gpu::make_backend;
  SpectrumJob job = job_for({.lambda = 1.2, .left = LeftEdge{}}, 8, {});
  const SpectrumResult cold = run(job);
  job.start = vectors_of(cold);
  job.vectors = VectorSide::kBoth;
  job.options = {.hardware = Hardware::kCuda, .machine = &machine};
  const SpectrumResult warm = run(job);
  expect_levels_of(cold.size, warm.size);
  EXPECT_TRUE(warm.eigenbasis->is_accurate);
}

TEST(Start, MayHaveAnyScale) {
  SpectrumJob job = job_for({times_pi(0.9L)}, 12, {});
  const SizeResult exact = run(job).size;
  for (const double size : {1e-310, 1e308}) {
    const std::vector<double> flat(*exact.dimension, size);
    job.start = flat;
    expect_levels_of(exact, run(job).size);
  }
}

TEST(Start, IsRefusedIfItCannotBeOne) {
  const auto complaint = [](const std::vector<double>& start, Engine engine = Engine::kLink) {
    const SpectrumJob job{.sector = {1}, .nodes = 2, .options = {1, engine}, .start = start};
    return thrown<InvalidInput>([&] { run(job); });
  };
  EXPECT_EQ(complaint({1, 0}), "");
  EXPECT_THAT(complaint({1, 2, 3}), HasSubstr("start has 3 components"));
  EXPECT_THAT(complaint({0, 0}), HasSubstr("is zero"));
  EXPECT_THAT(complaint({1, NAN}), HasSubstr("not finite"));
  EXPECT_THAT(complaint({1, 0}, Engine::kBethe), HasSubstr("has no eigenvectors"));
}

}  // namespace
}  // namespace robin::test
