// The levels of two edges, and Jordan cells with one edge or two.
#include "model/terms.hpp"
#include "robin/robin.hpp"
#include "solver/arnoldi.hpp"
#include "solver/jordan.hpp"
#include "tests/support/helpers.hpp"
#include "tests/support/literal_model.hpp"

namespace robin::test {
namespace {

using testing::ElementsAre;
using Structure = std::array<int, 3>;  // level, multiplicity, eigenvectors

std::vector<Structure> cells_of(const std::vector<RepeatedLevel>& repeated, int levels = INT_MAX) {
  std::vector<Structure> cells;
  for (const RepeatedLevel& same : repeated) {
    EXPECT_TRUE(same.is_clear || same.level >= levels);
    if (same.eigenvectors < same.multiplicity && same.level < levels)
      cells.push_back({same.level, same.multiplicity, same.eigenvectors});
  }
  return cells;
}

SizeResult lowest(const Sector& sector, int nodes, int levels) {
  return run(SpectrumJob{sector, nodes, {.levels = levels, .hardware = Hardware::kCpu}}).size;
}

Matrix whole_matrix(const Sector& sector, int nodes) {
  return dense(hamiltonian_terms(Chain(sector), nodes), nodes / 2);
}

void expect_two_edge_reference(const Json& line, int asked) {
  SCOPED_TRACE(testing::Message() << asked << " levels of " << line);
  const SizeResult found = lowest(sector_of(line), line["N"], asked);
  ASSERT_TRUE(found.converged && found.repeated);
  const int levels = std::min(asked, static_cast<int>(line["energies"].size()));
  for (int j = 0; j < levels; ++j) {
    EXPECT_NEAR(found.levels[j].energy, line["energies"][j], 1e-9);
    EXPECT_NEAR(found.imaginary[j], line["imaginary"][j], 1e-9);
  }
  std::vector<Structure> expected;
  for (const Json& cell : line["jordan"]) {
    if (cell["level"] < levels)
      expected.push_back({cell["level"], cell["multiplicity"], cell["eigenvectors"]});
  }
  EXPECT_EQ(cells_of(*found.repeated, levels), expected);
}

TEST(TwoEdges, TheIterativeSolverMatchesTheReference) {
  int iterative = 0;
  for (const Json& line : reference("two_edges")) {
    for (const int levels : {1, 3, static_cast<int>(line["energies"].size())}) {
      expect_two_edge_reference(line, levels);
      iterative += arnoldi_room(1 << line["N"].get<int>(), levels + 4).dense ? 0 : 1;
    }
  }
  EXPECT_GT(iterative, 50);
}

/// ROBIN_EVERY_SECTOR adds the matrices of 512 and 1024 states, which take minutes.
TEST(TwoEdges, TheDenseSolverMatchesTheReference) {
  const int most = std::getenv("ROBIN_EVERY_SECTOR") != nullptr ? 10 : (kSanitized ? 6 : 8);
  for (const Json& line : reference("two_edges")) {
    const int states = 1 << line["N"].get<int>();
    const int levels = std::max(states / 5, std::min(states, 14));
    ASSERT_TRUE(arnoldi_room(states, levels).dense);
    if (line["N"] <= most) expect_two_edge_reference(line, levels);
  }
}

TEST(TwoEdges, AnExactCellOfALargeMatrixHasNoResidual) {
  Matrix a(3, 3);
  a(0, 0) = a(1, 1) = a(0, 1) = 1;
  a(2, 2) = 1e6;  // in place of many entries
  const EigenSystem system = eigen_system(a, Order::kAscending, false);
  for (int j = 0; j < 2; ++j) {
    EXPECT_NEAR(std::abs(system.vectors(0, j)), 1, 1e-15);
    EXPECT_NEAR(system.vectors(1, j), 0, 1e-15);
    EXPECT_GT(system.conditions[j], 1e8);
  }
}

TEST(TwoEdges, NoLevelIsMissedAndTheErrorsHold) {
  std::mt19937 random(16);
  for (int i = 0; i < (kSanitized ? 6 : 60); ++i) {
    Sector sector = random_sector(random);
    const Sector other = random_sector(random);
    sector.defects = 0;
    sector.left = {other.seam_width, 0.01 + other.xi.value_or(0), other.alpha,
                   std::array{0.0, 1.0, -0.7, 25.0}[i % 4]};
    const auto exact = eigen_system(whole_matrix(sector, 7), Order::kAscending, false).values;
    for (const int levels : {1, 2 + i % 5}) {
      const SizeResult found = lowest(sector, 7, levels);
      EXPECT_TRUE(found.converged) << i;
      for (int j = 0; j < levels; ++j) {
        const double allowed = 3 * found.levels[j].error + 1e-10;
        EXPECT_NEAR(found.levels[j].energy, exact[j].real(), allowed) << i;
        EXPECT_NEAR(std::abs(found.imaginary[j]), std::abs(exact[j].imag()), allowed) << i;
      }
    }
  }
}

TEST(TwoEdges, AGroundStateInACellIsFoundWholeFromEitherSide) {
  for (const Sector& sector : {Sector{times_pi(0.614L), 1, 0, {}, {}, LeftEdge{1, {}, {}, 0}},
                               Sector{times_pi(0.5L), 0, 0, {}, {}, LeftEdge{0, {}, {}, 0}}}) {
    const auto exact = eigen_system(whole_matrix(sector, 7), Order::kAscending, false).values;
    for (const VectorSide side : {VectorSide::kLeft, VectorSide::kRight}) {
      const SizeResult found = run(SpectrumJob{sector, 7, {}, false, side}).size;
      ASSERT_TRUE(found.converged && found.repeated);
      EXPECT_THAT(cells_of(*found.repeated), ElementsAre(Structure{0, 2, 1}));
      EXPECT_NEAR(found.levels[0].energy, (exact[0] + exact[1]).real() / 2, 1e-12);
      EXPECT_LT(found.repeated->front().energy.error, 1e-10);
    }
  }
}

TEST(TwoEdges, AGroundStateTakesItsStepsInFloats) {
  const Sector sector{times_pi(1 / 3.0L), 0, 0, 0.0, {}, LeftEdge{0, 0.0}};
  const SizeResult found = lowest(sector, 13, 1);
  EXPECT_NEAR(found.levels[0].energy, -14, found.levels[0].error);
  EXPECT_GT(found.float_steps, 0.8 * found.steps);
}

TEST(TwoEdges, TheVectorsOfAPairSpanItsPlane) {
  const Json line = reference("two_edges")[9];
  const auto first = static_cast<int>(
      std::ranges::find_if(line["imaginary"], [](double part) { return part != 0; }) -
      line["imaginary"].begin());
  const SpectrumResult found =
      run(SpectrumJob{sector_of(line), 7, {first + 2}, false, VectorSide::kRight});
  Matrix plane(128, 2);
  std::copy_n(found.vectors.end() - 256, 256, plane.data.begin());
  const Matrix shifted =
      whole_matrix(sector_of(line), 7) + -found.size.levels[first].energy * identity(128);
  EXPECT_LT(
      distance(shifted * (shifted * plane), -std::pow(found.size.imaginary[first], 2) * plane),
      1e-10);
  EXPECT_LT(std::abs(std::transform_reduce(&plane(0, 0), &plane(0, 1), &plane(0, 1), 0.0)), 0.9);
}

/// A block diagonal matrix in a basis that hides it.
std::vector<RepeatedLevel> structure_of_hidden(const Matrix& plain) {
  Matrix mirror = identity(plain.rows);
  for (double& entry : mirror.data) entry -= 2.0 / plain.rows;
  const Matrix hidden = mirror * plain * mirror;
  return repeated_levels(hidden, eigen_system(hidden, Order::kAscending, false).values, plain.rows,
                         1e-14);
}

Matrix bidiagonal(const std::vector<double>& diagonal, const std::vector<double>& above) {
  Matrix matrix = identity(static_cast<int>(diagonal.size()));
  for (int i = 0; i < matrix.rows; ++i) matrix(i, i) = diagonal[i];
  for (int i = 0; i < std::ssize(above); ++i) matrix(i, i + 1) = above[i];
  return matrix;
}

TEST(JordanCells, CountsTheEigenvectorsOfEachEnergy) {
  const auto found =
      structure_of_hidden(bidiagonal({1, 1, 2, 2, 2, 3, 4, 4, 4}, {0, 0, 1, 1, 0, 0, 0.5}));
  ASSERT_EQ(found.size(), 3U);
  EXPECT_EQ(found[0].eigenvectors, 2);
  EXPECT_THAT(cells_of(found), ElementsAre(Structure{2, 3, 1}, Structure{6, 3, 2}));
  EXPECT_NEAR(found[1].energy.value, 2, 1e-14);
}

TEST(JordanCells, ANearMissIsNoCellAndADoubtfulOneIsMarked) {
  EXPECT_TRUE(structure_of_hidden(bidiagonal({1, 1.0002, 3}, {1})).empty());
  for (const Matrix& doubtful :
       {bidiagonal({1, 1.000005, 3}, {1}), bidiagonal({1, 1, 3}, {1e-11})}) {
    const auto found = structure_of_hidden(doubtful);
    ASSERT_EQ(found.size(), 1U);
    EXPECT_FALSE(found[0].is_clear);
  }
}

}  // namespace
}  // namespace robin::test
