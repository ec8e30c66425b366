// The eigenvectors of the spin form, against that form applied to one word at a time.
#include <numeric>

#include "robin/robin.hpp"
#include "tests/emulator/emulated_gpu.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

/// ‖Hx − Ex‖, from the public `SpinForm` alone.
double spin_residual(const SpectrumJob& job, std::span<const double> x, double energy) {
  const SpinForm form = spin_form(job.sector, job.nodes);
  const std::vector<Word> words = link_words(job.sector, job.nodes, INT64_MAX);
  double square = 0;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const Word word = words[i];
    double image = x[i] * ((has(word, 0) ? form.first_field : 0) +
                           (has(word, job.nodes - 1) ? form.last_field : 0) - energy);
    for (int j = 0; j + 1 < job.nodes; ++j) {
      if (has(word, j) == has(word, j + 1)) continue;
      const auto swapped = std::ranges::lower_bound(words, word ^ (Word{3} << j));
      image += form.wall_energy * x[i] - x[swapped - words.begin()];
    }
    square += image * image;
  }
  return std::sqrt(square);
}

void expect_orthonormal_eigenvectors(SpectrumJob job) {
  job.options.engine = Engine::kSpin;
  job.vectors = VectorSide::kBoth;
  const SpectrumResult result = run(job);
  ASSERT_TRUE(result.size.converged);
  const Eigenbasis& basis = *result.eigenbasis;
  EXPECT_TRUE(basis.is_accurate);
  EXPECT_EQ(basis.left, basis.right);
  ASSERT_EQ(std::ssize(basis.right), *result.size.dimension * std::ssize(result.size.levels));
  const auto column = [&](int j) {
    return std::span(basis.right).subspan(j * *result.size.dimension, *result.size.dimension);
  };
  for (int j = 0; j < basis.columns; ++j) {
    const auto x = column(j);
    EXPECT_LT(spin_residual(job, x, result.size.levels[j].energy), 1e-10);
    EXPECT_GT(std::ranges::max(x) + 1e-12, -std::ranges::min(x));
    for (int i = 0; i <= j; ++i)
      EXPECT_NEAR(std::inner_product(x.begin(), x.end(), column(i).begin(), 0.0), i == j, 1e-11);
  }
}

using SpinVectorsIn = InEachPrecision;
INSTANTIATE_TEST_SUITE_P(Each, SpinVectorsIn, kPrecisions, precision_name);

TEST_P(SpinVectorsIn, SeededSectors) {
  std::mt19937 random(26);
  for (int trial = 0; trial < (kSanitized ? 8 : 48); ++trial) {
    const Sector sector = random_sector(random);
    const int nodes = std::array{1, 6, 11, 16}[trial % 4];  // dense, searched and guided
    if (count_states(sector, nodes) == 0) continue;
    SCOPED_TRACE(trial);
    expect_orthonormal_eigenvectors({sector, nodes, asking(trial % 3 == 0 ? 5 : 1)});
  }
}

TEST_P(SpinVectorsIn, RepeatedLevels) {
  const double right_angle = times_pi(0.5L);
  expect_orthonormal_eigenvectors({{right_angle, 0, 0, 0.25 * right_angle}, 12, asking(8)});
  expect_orthonormal_eigenvectors({{right_angle, 0, 0, 0.0, right_angle}, 12, asking(8)});
}

TEST(SpinVector, ComesInSeveralBatchesAndInTheLeastMemory) {
  SpectrumJob job{example(), kSanitized ? 18 : 20, {.engine = Engine::kSpin}};
  job.vectors = VectorSide::kBoth;
  job.options.max_memory = forecast(job).memory_bytes - 1000;
  EXPECT_EQ(forecast(job).vectors, 3);
  expect_orthonormal_eigenvectors(job);
}

TEST(SpinVector, OnAGpu) {
  Machine machine = own_machine();
  machine.make_gpu = emulated_gpu::make_backend;
  expect_orthonormal_eigenvectors(
      {example(), 10, {.levels = 2, .hardware = Hardware::kCuda, .machine = &machine}});
}

TEST(SpinVector, IsRefusedWhereTheEngineTakesADifferenceOfSectors) {
  const SpectrumJob job{kac(1, 1, 1), 6, {.engine = Engine::kSpin}, false, VectorSide::kLeft};
  EXPECT_THAT(thrown<InvalidInput>([&] { run(job); }),
              HasSubstr("no eigenvectors on this boundary; use engine = link"));
}

}  // namespace
}  // namespace robin::test
