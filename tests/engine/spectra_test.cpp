#include <cfloat>

#include "kernels/cpu/cpu_backend.hpp"
#include "model/terms.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

using Spectra = InEachPrecision;
INSTANTIATE_TEST_SUITE_P(In, Spectra, kPrecisions, precision_name);

void expect_reference_spectra(const Options& options) {
  for (const Json& line : reference("spectra")) {
    if (!kSanitized || line["N"] <= 17) expect_reference_spectrum(line, cpu_backend(), options);
  }
}

TEST_P(Spectra, LinkEngineMatchesTheReference) {
  expect_reference_spectra(asking(1, Engine::kLink));
}
TEST_P(Spectra, SpinEngineMatchesTheReference) {
  expect_reference_spectra(asking(1, Engine::kSpin));
}

TEST(Levels, BetheEngineMatchesTheReference) {
  for (const Json& line : reference("ground_states")) {
    const double expected = line["energy"];
    EXPECT_NEAR(solve_on_cpu(sector_of(line), line["N"], {1, Engine::kBethe}).levels[0].real(),
                expected, 1e-13 + 20 * DBL_EPSILON * std::abs(expected))
        << line;
  }
}

TEST(Levels, AJordanBlockIsFoundAndFlagged) {
  const Eigenvalues found = solve_on_cpu({times_pi(1 / 3.0L), 1, 0}, 7, {35});
  const Eigenvalues exact = solve_on_cpu({times_pi(1 / 3.0L), 1, 0}, 7, {35, Engine::kSpin});
  EXPECT_TRUE(found.ill_conditioned);
  EXPECT_LT(largest_difference(converged_values(found), converged_values(exact)), 1e-7);
  EXPECT_THAT(cli("spectrum --lambda pi/3 --w 1 --N 7 --levels 35").err,
              HasSubstr("--engine spin"));
}

TEST_P(Spectra, RepeatedLevelsOfFreeFermionsAreAllFound) {
  constexpr int kNodes = 12;
  std::vector<double> exact;
  for (Word occupied = 0; occupied < bit(kNodes); ++occupied) {
    if (count_bits(occupied) != kNodes / 2) continue;
    exact.push_back(0);
    for (int k = 0; k < kNodes; ++k)
      exact.back() -=
          has(occupied, k) ? 2 * std::cos(std::numbers::pi * (k + 1) / (kNodes + 1)) : 0;
  }
  std::ranges::sort(exact);
  for (const Engine engine : {Engine::kLink, Engine::kSpin}) {
    for (const int levels : {2, 4, 5, 9, 20, 40}) {
      const auto found = converged_values(solve_on_cpu({times_pi(0.5L), 0, 0, 0.0, times_pi(0.5L)},
                                                       kNodes, asking(levels, engine)));
      EXPECT_LT(largest_difference(found, std::span(exact).first(levels)), 1e-10)
          << name_of(engine) << " " << levels;
    }
  }
}

TEST_P(Spectra, EnginesAgreeWithinTheirErrors) {
  std::mt19937 random(11);
  for (int trial = 0; trial < 300; ++trial) {
    const Sector sector = random_sector(random);
    const int nodes = 1 + static_cast<int>(random() % 13);
    const int levels = trial % 2 == 0 ? 1 : 1 + static_cast<int>(random() % 8);
    if (Chain(sector).boundary().dimension(nodes) == 0) continue;
    SCOPED_TRACE(trial);
    const Eigenvalues link = solve_on_cpu(sector, nodes, asking(levels, Engine::kLink));
    const Eigenvalues spin = solve_on_cpu(sector, nodes, asking(levels, Engine::kSpin));
    ASSERT_TRUE(link.converged() && spin.converged());
    const Eigenvalues bethe =
        solve_on_cpu(sector, nodes, asking(kSanitized ? 1 : levels, Engine::kBethe));
    for (const Eigenvalues* other : {&link, &bethe}) {
      for (std::size_t j = 0; j < std::min(spin.levels.size(), other->levels.size()); ++j) {
        EXPECT_LE(std::abs(other->levels[j].real() - spin.levels[j].real()),
                  other->levels[j].error + spin.levels[j].error);
      }
    }
    EXPECT_LT(bethe.levels[0].error, 1e-11);
    EXPECT_EQ(link.levels.size(), spin.levels.size());
  }
}

TEST(Levels, BetheFollowsTheBoundaryRootOntoTheImaginaryAxis) {
  for (const double x1 : {0.74, 0.7, 0.5, 0.2, 0.05}) {  // λ/2 = 0.75
    for (const double x2 : {2.0, 0.4}) {                 // the other angle below and above π/2
      const Sector sector{1.5, 0, 1, x1 - 1.5, x2 - (x1 - 1.5)};
      for (const int nodes : {3, 8, 15}) {
        EXPECT_NEAR(solve_on_cpu(sector, nodes, {1, Engine::kBethe}).levels[0].real(),
                    solve_on_cpu(sector, nodes, {1, Engine::kSpin}).levels[0].real(), 1e-11);
      }
    }
  }
}

TEST(Levels, LanczosIsNotFooledByTwoNearlyEqualEdgeStates) {
  // One particle between two equally attractive ends: the lowest two levels differ by about 1e-8.
  const Sector sector{times_pi(0.5L), 0, 57, 0.94 - times_pi(0.5L), times_pi(0.5L) - 1.88};
  const Eigenvalues lanczos = solve_on_cpu(sector, 59, {1, Engine::kSpin});
  const Eigenvalues both = solve_on_cpu(sector, 59, {59, Engine::kSpin});
  EXPECT_LE(std::abs(lanczos.levels[0].real() - both.levels[0].real()),
            lanczos.levels[0].error + both.levels[0].error);
}

TEST(Levels, BoundsEncloseTheWholeSpectrum) {
  std::mt19937 random(3);
  for (int trial = 0; trial < 60; ++trial) {
    const Chain chain(random_sector(random));
    const int nodes = 1 + static_cast<int>(random() % 16);
    const Index dimension = *chain.boundary().dimension(nodes);
    if (dimension == 0 || dimension > 130) continue;
    const auto all = solve_on_cpu(chain.sector(), nodes, {130, Engine::kSpin}).levels;
    const Interval bounds = spectrum_bounds(spin_terms(chain, nodes)).range;
    EXPECT_LT(bounds.low, all.front().real());
    EXPECT_GT(bounds.high, all.back().real());
  }
}

TEST(Levels, BandsHoldEveryLevelBetweenThem) {
  for (const Json& line : reference("hard_spectra")) {
    const Chain chain(sector_of(line));
    const int nodes = 7 + line["N"].get<int>() % 2;
    if (chain.boundary().dimension(nodes) == 0) continue;
    const std::vector<Interval> bands = spectrum_bands(spin_terms(chain, nodes));
    for (const Eigenvalue& level :
         solve_on_cpu(chain.sector(), nodes, {70, Engine::kSpin}).levels) {
      const auto holds = [&](Interval band) {
        return band.low < level.real() && level.real() < band.high;
      };
      EXPECT_EQ(std::ranges::count_if(bands, holds), bands.empty() ? 0 : 1) << line;
    }
  }
}

TEST_P(Spectra, DigitsDoNotDependOnTheNumberOfThreads) {
  for (const Options& options : {asking(1, Engine::kLink), asking(2, Engine::kSpin),
                                 asking(2, Engine::kLink), asking(1, Engine::kSpin)}) {
    const Eigenvalues one = solve(Chain({2.0}), 18, options, *cpu::make_backend(1));
    for (const int threads : {2, 5}) {
      const Eigenvalues many = solve(Chain({2.0}), 18, options, *cpu::make_backend(threads));
      EXPECT_EQ(many.levels.back().real(), one.levels.back().real());
      EXPECT_EQ(many.levels.back().error, one.levels.back().error);
    }
  }
  const auto bethe = [](int threads) {
    return solve_on_cpu(example(), 300, {.engine = Engine::kBethe, .threads = threads})
        .levels[0]
        .value;
  };
  EXPECT_EQ(bethe(1), bethe(3));
}

TEST_P(Spectra, TheLeastMemoryStillFindsTheLevels) {
  const Chain chain(example());
  for (const auto& [levels, vectors] :
       {std::pair{1, GetParam() == Precision::kAuto ? 3 : 5}, {1, 4}, {5, 13}}) {
    Options options = asking(levels);
    options.max_memory =
        static_cast<Index>(demand_of(chain.boundary(), 16, options, cpu_backend()).bytes(vectors)) +
        1;
    ASSERT_EQ(forecast(chain, 16, options, cpu_backend()).vectors, vectors);
    EXPECT_LT(largest_difference(
                  converged_values(solve_on_cpu(example(), 16, options)),
                  converged_values(solve_on_cpu(example(), 16, asking(levels, Engine::kSpin)))),
              1e-11);
  }
}

}  // namespace
}  // namespace robin::test
