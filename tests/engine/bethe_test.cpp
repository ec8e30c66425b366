// Every level from the Bethe ansatz, against outside values, closed forms and the spin form.
#include <fmt/format.h>

#include "bethe/growth.hpp"
#include "bethe/ladder.hpp"
#include "bethe/real_roots.hpp"
#include "tests/accuracy/survey.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

const Poll kNoStop = [] {};

/// The angles are in units of π.
Sector sector_at(Real lambda, int w, int d, Real xi, Real alpha) {
  return {times_pi(lambda), w, d, times_pi(xi), times_pi(alpha)};
}

BetheChain bethe_chain(const Sector& sector, int nodes) {
  return Chain(sector).boundary().bethe_chain(nodes);
}

void expect_same_levels(const Eigenvalues& found, const Eigenvalues& exact, std::size_t count) {
  ASSERT_GE(found.levels.size(), count);
  for (std::size_t j = 0; j < count; ++j) {
    EXPECT_LE(std::abs(found.levels[j].real() - exact.levels[j].real()),
              found.levels[j].error + exact.levels[j].error)
        << "level " << j;
  }
}

void expect_spin_levels(const Sector& sector, int nodes, int levels) {
  SCOPED_TRACE(fmt::format("lambda = {}, N = {}", sector.lambda, nodes));
  const Eigenvalues spin = solve_on_cpu(sector, nodes, {levels, Engine::kSpin});
  expect_same_levels(solve_on_cpu(sector, nodes, {levels, Engine::kBethe}), spin,
                     spin.levels.size());
}

/// With every state from free fermions, and none grown.
Eigenvalues levels_by_routes(const Sector& sector, int nodes, int levels) {
  GradeSearch search(bethe_chain(sector, nodes), levels, nullptr);
  while (!search.is_finished()) {
    for (const GradeSearch::Task& task : search.tasks()) task(kNoStop);
    search.review(kNoStop);
  }
  EXPECT_EQ(search.failure(), "");
  return search.levels();
}

TEST(BetheLevels, MatchTheReferences) {
  for (const char* name : {"bethe_levels", "spectra"}) {
    for (const Json& line : reference(name)) {
      if (kSanitized && line["N"].get<int>() % 4 != 0) continue;
      const std::vector<double> energies = line["energies"];
      const auto count = static_cast<int>(energies.size());
      const Eigenvalues found = solve_on_cpu(sector_of(line), line["N"], {count, Engine::kBethe});
      for (int j = 0; j < count; ++j)
        EXPECT_NEAR(found.levels.at(j).real(), energies[j], 1e-11) << line;
    }
  }
}

TEST(BetheLevels, AreTheSpinLevelsAllOverTheParameters) {
  const int count = kSanitized ? 15 : 100;
  const survey::Summary summary(survey::bethe_spectra(
      {count, 23, 10, 14, Engine::kBethe, Precision::kAuto, false, {100, 900}, 12}));
  EXPECT_GE(summary.good, count - count / 50);
  EXPECT_LE(summary.worst_ratio, 1) << summary.worst.job;
  EXPECT_LT(summary.median_error, 1e-12);
}

TEST(BetheLevels, AreSumsOfModesForFreeFermions) {
  constexpr int kNodes = 60;
  constexpr int kMoved = 6;  // of the highest fermions, among twice as many modes
  const auto mode = [](int k) { return -2 * std::cos(kPi * k / (kNodes + 1)); };
  Real sea = 0;
  for (int k = 1; k <= kNodes / 2 - kMoved; ++k) sea += mode(k);
  std::vector<Real> exact;
  for (Word filled = 0; filled < bit(2 * kMoved); ++filled) {
    if (count_bits(filled) != kMoved) continue;
    exact.push_back(sea);
    for (int k = 0; k < 2 * kMoved; ++k)
      exact.back() += has(filled, k) ? mode(kNodes / 2 - kMoved + 1 + k) : 0;
  }
  std::ranges::sort(exact);
  const Eigenvalues found =
      solve_on_cpu(sector_at(0.5L, 0, 0, 0, 0.5L), kNodes, {12, Engine::kBethe});
  for (int j = 0; j < 12; ++j) {
    EXPECT_LE(std::abs(found.levels[j].real() - exact[j]), stated_error(found.levels[j])) << j;
    EXPECT_LT(found.levels[j].error, 1e-8);
  }
}

TEST(BetheLevels, FillASectorThatIsTooSmallForTheirGrades) {
  for (const int nodes : {1, 2, 3, 4, 7}) expect_spin_levels({1.1, 1, 0}, nodes, 1000);
  expect_spin_levels({2.0, 6, 0}, 6, 3);  // one state, and no root
  expect_spin_levels({2.0, 8, 0}, 10, 10);
}

TEST(BetheLevels, HoldAtRootsOfUnityAndBesideThem) {
  expect_spin_levels({times_pi(1 / 3.0L), 1, 0}, 7, 35);  // with a Jordan cell
  expect_spin_levels(sector_at(1 / 3.0L, 0, 0, 0, 2 / 3.0L), 11, 12);
  expect_spin_levels(sector_at(0.4L, 2, 0, 0.3L, 0), 10, 12);  // roots at infinity
  // Levels that are equal at the root of unity repel beside it.
  expect_spin_levels(sector_at(0.5L, 1, 1, -0.3749996L, 0.4999996L), 6, 10);
  expect_spin_levels(sector_at(0.5000002L, 1, 1, -0.500000400002L, 1.000000400002L), 10, 10);
  // Two levels within their errors, of which one has far more digits.
  expect_spin_levels(sector_at(0.5000000005L, 0, 0, -0.2500300005L, 0.5000300005L), 12, 4);
}

TEST(BetheLevels, KeepTheGapOfStatesBoundToLikeEdges) {
  expect_spin_levels(sector_at(0.47L, 4, 2, -1.37L, 0.39L), 11, 10);
  expect_spin_levels(sector_at(0.18L, 2, 1, 0.42L, -1.38L), 12, 10);
}

TEST(BetheLevels, IncludeALowStateOfAHighGrade) {
  expect_spin_levels(sector_at(0.338L, 5, 3, 0.079L, 0.964L), 13, 12);
  expect_spin_levels(sector_at(0.89L, 2, 3, 0.229L, 0), 15, 12);
  expect_spin_levels(sector_at(0.785L, 5, 1, 0.262L, 0.721L), 8, 12);
  expect_spin_levels(sector_at(0.13L, 3, 3, -0.5L, 0.52L), 11, 10);
}

TEST(BetheLevels, ComeThroughIllConditionedStretchesOfARoute) {
  expect_spin_levels({times_pi(0.457L), 4, 3}, 15, 12);
  expect_spin_levels({times_pi(0.838L), 2, 0}, 6, 12);
}

TEST(BetheLevels, AreTheSameGrownOrFromFreeFermions) {
  // With strings that a root of unity barely holds, with a root far inside the sea, and with
  // grades that overlap at the smaller sizes.
  for (const auto& [sector, nodes, levels] : {std::tuple(Sector{times_pi(0.6L)}, 66, 7),
                                              {{times_pi(0.85L), 1, 1}, 47, 19},
                                              {{times_pi(0.9L), 3}, 37, 19}}) {
    if (kSanitized && levels > 7) continue;
    expect_same_levels(solve_on_cpu(sector, nodes, {levels, Engine::kBethe}),
                       levels_by_routes(sector, nodes, levels), levels);
  }
}

TEST(BetheLevels, DependNeitherOnThreadsNorOnEarlierSizes) {
  const Chain chain(example());
  Options options{.levels = 4, .engine = Engine::kBethe, .threads = 1};
  const Eigenvalues alone = solve(chain, 56, options, cpu_backend());
  options.threads = 5;
  const SolveRequest request{
      .sequence_state = std::make_shared<SequenceState>(SequenceState{{10, 11, 35, 44, 56}})};
  Eigenvalues last;
  for (const int nodes : {10, 11, 35, 44, 56})
    last = solve(chain, nodes, options, cpu_backend(), request);
  ASSERT_EQ(last.levels.size(), alone.levels.size());
  for (std::size_t j = 0; j < alone.levels.size(); ++j) {
    EXPECT_EQ(last.levels[j].value, alone.levels[j].value);
    EXPECT_EQ(last.levels[j].label, alone.levels[j].label);
  }
}

/// Returns how many of the roots are bound.
int expect_true_jacobian(ComplexRoots roots) {
  roots.find_bonds();
  const int size = roots.size();
  const std::vector<Complex> jacobian = roots.jacobian();
  constexpr double kStep = 1e-6;
  int bound = 0;
  for (int column = 0; column < size; ++column) {
    bound += roots.is_bound(column) ? 1 : 0;
    std::vector<Complex> direction(size);
    direction[column] = 1;
    const auto defects_at = [&](double length) {
      ComplexRoots moved = roots;
      moved.move(direction, length, roots.couplings());
      return moved.settled_defects();
    };
    const std::vector<Complex> above = defects_at(kStep);
    const std::vector<Complex> below = defects_at(-kStep);
    for (int row = 0; row < size; ++row) {
      const Complex entry = jacobian[column * size + row];
      EXPECT_LT(std::abs((above[row] - below[row]) / (2 * kStep) - entry),
                1e-5 * (1 + std::abs(entry)));
    }
  }
  return bound;
}

TEST(BetheRoots, HaveTheJacobianOfTheirEquations) {
  // Among these are roots that are bound to an edge and to each other, as well as real ones.
  int most_bound = 0;
  for (const Sector& sector :
       {sector_at(0.85L, 0, 0, -0.7L, 0.4L), sector_at(0.3L, 0, 0, -0.25L, 0.2L),
        sector_at(0.2L, 0, 0, 0.75L, 0.3L)}) {
    for (const Partition& partition : {Partition(), {3, 1}, {2, 2, 2}}) {
      const auto state = follow_route(bethe_chain(sector, 12), partition, 0, kNoStop);
      ASSERT_TRUE(state);
      most_bound = std::max(most_bound, expect_true_jacobian(state->roots()));
    }
  }
  EXPECT_GE(most_bound, 2);
}

TEST(BetheRoots, GrowIntoTheStateOfTheSamePartition) {
  for (const Partition& partition : {Partition(), {1}, {3}, {2, 1}, {1, 1, 1}}) {
    const auto small = follow_route(bethe_chain(example(), 32), partition, 0, kNoStop);
    const auto large = follow_route(bethe_chain(example(), 40), partition, 0, kNoStop);
    const auto grown = grow(small->roots(), 40, kNoStop);
    ASSERT_TRUE(grown);
    EXPECT_TRUE(grown->roots().coincide_with(large->roots(), 1e-7));
  }
}

TEST(BetheRoots, GiveARoughEnergyUnlessThePartitionDoesNotFit) {
  const BetheChain chain = bethe_chain({1.0}, 4);
  EXPECT_NEAR(*rough_energy(chain, {2, 2}),
              solve_on_cpu({1.0}, 4, {6, Engine::kSpin}).levels[5].real(), 1e-6);
  EXPECT_FALSE(rough_energy(chain, {3}));
  EXPECT_FALSE(rough_energy(chain, {1, 1, 1}));
}

TEST(BetheRoots, StayRealBesideATightlyBoundOneOnALongChain) {
  const Sector sector = sector_at(0.35L, 0, 0, 0.6L, 0.1L);
  const auto real = ground_state_of_real_roots(bethe_chain(sector, 156), {});
  ASSERT_TRUE(real);
  EXPECT_NEAR(real->levels[0].real(), *rough_energy(bethe_chain(sector, 156), {}), 1e-5);
  EXPECT_LT(real->levels[0].error, 1e-14);
}

}  // namespace
}  // namespace robin::test
