// The levels of two edges, and Jordan cells with one edge or two.
#include "jobs/results.hpp"
#include "model/terms.hpp"
#include "robin/robin.hpp"
#include "solver/arnoldi.hpp"
#include "solver/jordan.hpp"
#include "tests/support/complex_spin_form.hpp"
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
    EXPECT_NEAR(found.levels[j].imaginary, line["imaginary"][j], 1e-9);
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
  const auto pairs = eigenpairs(a, Order::kAscending, false);
  for (const EigenPair& pair : std::span(pairs).first(2)) {
    Matrix x(3, 1);
    x.data = pair.vector;
    EXPECT_LT(distance(a * x, pair.value.real() * x), 1e-15);
    EXPECT_NEAR(std::abs(x(0, 0)), 1, 1e-15);
    EXPECT_GT(pair.condition, 1e8);
  }
}

/// Each level takes the nearest exact one that is still free, with the sign of its imaginary part.
void expect_lowest_of(std::vector<Complex> exact, const SizeResult& found) {
  constexpr double kDigitsOfACell = 2e-6;
  const std::vector<Complex> ascending = exact;
  for (std::size_t j = 0; j < found.levels.size(); ++j) {
    const Complex level(found.levels[j].energy, found.levels[j].imaginary);
    const auto nearest =
        std::ranges::min_element(exact, {}, [&](Complex other) { return std::abs(other - level); });
    const bool is_repeated = std::ranges::count_if(ascending, [&](Complex other) {
                               return std::abs(other - *nearest) < 1e-4;
                             }) > 1;
    const double allowed =
        std::min(is_repeated ? kDigitsOfACell : 1e-8, 3 * found.levels[j].error + 1e-10);
    EXPECT_LT(std::abs(level - *nearest), allowed) << "level " << j;
    EXPECT_NEAR(level.real(), ascending[j].real(), allowed) << "level " << j;
    if (level.imag() > 0) {
      EXPECT_THAT(std::span(found.levels).first(j),
                  testing::Contains(testing::Field(&Level::imaginary,
                                                   testing::DoubleNear(-level.imag(), allowed))));
    }
    exact.erase(nearest);
  }
}

TEST(TwoEdges, NoLevelIsMissedAndTheErrorsHold) {
  std::mt19937 random(16);
  for (int i = 0; i < (kSanitized ? 6 : 60); ++i) {
    SCOPED_TRACE(i);
    const Sector sector = random_two_edges(random, std::array{0.0, 1.0, -0.7, 25.0}[i % 4]);
    const auto exact = eigenvalues(whole_matrix(sector, 7), Order::kAscending, false);
    for (const int levels : {1, 2 + i % 5}) {
      const SizeResult found = lowest(sector, 7, levels);
      EXPECT_TRUE(found.converged);
      expect_lowest_of(exact, found);
    }
  }
}

TEST(TwoEdges, HaveTheLevelsOfTheComplexSpinForm) {
  std::mt19937 random(20);
  int complex_levels = 0;
  for (int i = 0; i < (kSanitized ? 4 : 32); ++i) {
    SCOPED_TRACE(i);
    const Sector sector = random_two_edges(random, std::array{0.3, 1.0, -0.7, 4.0}[i % 4]);
    const int nodes = kSanitized ? 2 + i : std::array{1, 2, 3, 4, 5, 6, 7, 7}[i / 4];
    const SizeResult found = lowest(sector, nodes, nodes < 7 ? 1 << nodes : 6);
    EXPECT_TRUE(found.converged);
    expect_lowest_of(complex_spin_levels(sector, nodes), found);
    complex_levels += static_cast<int>(std::ranges::count_if(
        found.levels, [](const Level& level) { return level.imaginary != 0; }));
  }
  EXPECT_GT(complex_levels, 0);
}

TEST(TwoEdges, TheShortWayKeepsTheImaginaryParts) {
  const SizeResult found =
      lowest_levels({times_pi(0.4L), 0, 0, {}, {}, LeftEdge{0, {}, {}, -3}}, 10, {2});
  EXPECT_NEAR(found.levels[0].energy, -10.345, 1e-3);
  EXPECT_NEAR(found.levels[0].imaginary, -0.42, 1e-3);
  EXPECT_NEAR(found.levels[1].imaginary, 0.42, 1e-3);
}

TEST(TwoEdges, AGroundStateInACellIsFoundWholeFromEitherSide) {
  for (const Sector& sector : {Sector{times_pi(0.614L), 1, 0, {}, {}, LeftEdge{1, {}, {}, 0}},
                               Sector{times_pi(0.5L), 0, 0, {}, {}, LeftEdge{0, {}, {}, 0}}}) {
    const auto exact = eigenvalues(whole_matrix(sector, 7), Order::kAscending, false);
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

TEST(TwoEdges, ThePartsOfAComplexVectorSpanItsPlane) {
  const Json line = reference("two_edges")[9];
  const auto first = static_cast<int>(
      std::ranges::find_if(line["imaginary"], [](double part) { return part != 0; }) -
      line["imaginary"].begin());
  const SpectrumResult found =
      run(SpectrumJob{sector_of(line), 7, {first + 2}, false, VectorSide::kRight});
  Matrix plane(128, 2);
  for (int i = 0; i < 256; ++i) plane(i / 2, i % 2) = vectors_of(found)[256 * first + i];
  const Matrix shifted =
      whole_matrix(sector_of(line), 7) + -found.size.levels[first].energy * identity(128);
  EXPECT_LT(distance(shifted * (shifted * plane),
                     -std::pow(found.size.levels[first].imaginary, 2) * plane),
            1e-10);
  EXPECT_LT(std::abs(std::transform_reduce(&plane(0, 0), &plane(0, 1), &plane(0, 1), 0.0)), 0.9);
}

/// A block diagonal matrix in a basis that hides it.
std::vector<RepeatedLevel> structure_of_hidden(const Matrix& plain) {
  Matrix mirror = identity(plain.rows);
  for (double& entry : mirror.data) entry -= 2.0 / plain.rows;
  const Matrix hidden = mirror * plain * mirror;
  Eigenvalues found{.levels = {}, .has_structure = true};
  for (const Complex value : eigenvalues(hidden, Order::kAscending, false))
    found.levels.push_back({.value = value, .ritz_value = value});
  find_repetitions(hidden, 1e-14, plain.rows, found.levels);
  return *size_result(*boundary_of(example()), {2, found}, plain.rows).repeated;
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
