// Left and right eigenvectors, against outside values and against each other.
#include <numeric>

#include "engine/operators.hpp"
#include "kernels/cuda/tiling.hpp"
#include "model/terms.hpp"
#include "robin/robin.hpp"
#include "tests/emulator/emulated_gpu.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

SpectrumResult with_vectors(const Sector& sector, int nodes, VectorSide side,
                            Options options = {}) {
  options.hardware = Hardware::kCpu;
  return run(SpectrumJob{.sector = sector, .nodes = nodes, .options = options, .vectors = side});
}

std::span<const double> vector_of(const SpectrumResult& result, int level) {
  return std::span(vectors_of(result))
      .subspan(level * *result.size.dimension, *result.size.dimension);
}

/// By the rule for single words, which shares nothing with the plans.
double residual_of(const Sector& sector, const SpectrumResult& right, int level) {
  const std::span<const double> x = vector_of(right, level);
  std::vector<double> rest(x.size());
  for_each_entry({sector, right.size.nodes},
                 [&](Index row, Index column, double value) { rest[row] += value * x[column]; });
  for (std::size_t i = 0; i < x.size(); ++i) rest[i] -= right.size.levels[level].energy * x[i];
  return std::sqrt(std::inner_product(rest.begin(), rest.end(), rest.begin(), 0.0));
}

TEST(RightVectors, GiveTheSumsOfA005161) {
  int nodes = 2;
  for (const double sum : {2, 6, 33, 286, 4420, 109820, 4799134, 340879665}) {
    const auto ground = with_vectors({times_pi(1 / 3.0L), 0, 0, 0.0}, nodes++, VectorSide::kRight)
                            .eigenbasis->right;
    // Scaled to that sum, all are whole numbers, and the least is 1.
    const double scale = sum / std::reduce(ground.begin(), ground.end());
    for (const double part : ground) EXPECT_NEAR(scale * part, std::round(scale * part), 1e-3);
    EXPECT_NEAR(scale * std::ranges::min(ground), 1, 1e-6);
  }
}

TEST(RightVectors, AreBiorthogonalToTheLeftOnes) {
  constexpr int kLevels = 6;
  for (const Sector& sector : {example(), Sector{0.9, 0, 0}, Sector{2.6, 2, 3, 0.3, 1.1}}) {
    for (const int nodes : {7, 14}) {
      const SpectrumResult left = with_vectors(sector, nodes, VectorSide::kLeft, {kLevels});
      const SpectrumResult right = with_vectors(sector, nodes, VectorSide::kRight, {kLevels});
      for (int j = 0; j < std::ssize(right.size.levels); ++j) {
        EXPECT_LT(residual_of(sector, right, j), 1e-11);
        for (int i = 0; i < std::ssize(left.size.levels); ++i) {
          const auto row = vector_of(left, i);
          const double overlap = std::abs(
              std::inner_product(row.begin(), row.end(), vector_of(right, j).begin(), 0.0));
          EXPECT_TRUE(i == j ? overlap > 1e-5 : overlap < 1e-10)
              << i << ", " << j << ": " << overlap;
        }
      }
    }
  }
}

TEST(RightVectors, AGroundStateInFloatsHasTheDigitsOfDoubles) {
  const SpectrumResult right = with_vectors(example(), 18, VectorSide::kRight);
  EXPECT_GT(right.size.float_steps, 0.9 * static_cast<double>(right.size.steps));
  EXPECT_LT(residual_of(example(), right, 0), 1e-11);
}

TEST(RightVectors, HaveTheLevelsOfTheSpinFormWithinTheirErrors) {
  std::mt19937 random(15);
  for (int trial = 0; trial < (kSanitized ? 6 : 60); ++trial) {
    const Sector sector = random_sector(random);
    const int nodes = 12 + trial % 2;
    if (count_states(sector, nodes) == 0) continue;
    const int levels = trial % 3 == 0 ? 4 : 1;
    const SizeResult found = with_vectors(sector, nodes, VectorSide::kRight, {levels}).size;
    const SizeResult exact = lowest_levels(sector, nodes, {levels, Engine::kSpin, Hardware::kCpu});
    EXPECT_TRUE(found.converged) << trial;
    for (std::size_t j = 0; j < found.levels.size(); ++j) {
      EXPECT_NEAR(found.levels[j].energy, exact.levels[j].energy,
                  found.levels[j].error + exact.levels[j].error)
          << trial;
    }
  }
}

TEST(RightVectors, TheirListsOfTermsFitAnyGpusSharedMemory) {
  const LinkTerms terms = hamiltonian_terms(Chain(example()), kSanitized ? 24 : 32);
  BlockedPlan plan = plan_for(VectorSide::kRight, terms, link_layout(terms, gpu::kBestColumns));
  EXPECT_LE(gpu::make_tiling<double>(plan, live_terms(plan, 2)).shared_bytes,
            gpu::kTileSharedBytes);
}

TEST(RightVectors, TheHamiltonianOnAGpuIsThatOnTheCpu) {
  Machine machine = own_machine();
  machine.make_gpu = emulated_gpu::make_backend;
  Hamiltonian on_gpu(example(), 13, {.hardware = Hardware::kCuda, .machine = &machine});
  Hamiltonian on_cpu(example(), 13, {.hardware = Hardware::kCpu});
  std::vector<double> x(on_cpu.dimension());
  for (Index i = 0; i < on_cpu.dimension(); ++i) x[i] = Noise{}(i);
  std::vector<double> y = x;
  on_gpu.apply(x, x);
  on_gpu.apply_transposed(x, x);
  on_cpu.apply(y, y);
  on_cpu.apply_transposed(y, y);
  EXPECT_LT(largest_difference(x, y), 1e-11);
}

}  // namespace
}  // namespace robin::test
