// Jordan chains of small matrices whose structure is known.
#include "solver/jordan_basis.hpp"
#include "solver/accuracy.hpp"
#include "solver/jordan.hpp"
#include "tests/support/helpers.hpp"
#include "tests/support/literal_model.hpp"

namespace robin::test {
namespace {

/// As a solve would leave it, after a similarity that hides the structure of `plain`.
InvariantSubspace hidden_subspace(const Matrix& plain) {
  Matrix shear = identity(plain.rows);  // 1 + n, with n² = 0
  Matrix mirror = identity(plain.rows);
  for (int j = 1; j < plain.rows; ++j) shear(0, j) = Noise{3}(j);
  for (double& entry : mirror.data) entry -= 2.0 / plain.rows;
  InvariantSubspace subspace{
      mirror * shear * plain * (2 * identity(plain.rows) + -1 * shear) * mirror, {}, 1e-14};
  for (const Complex value : eigenvalues(subspace.projected, Order::kAscending, false))
    subspace.levels.push_back({.value = value, .error = 1e-13, .ritz_value = value});
  find_repetitions(subspace.projected, subspace.disturbance, plain.rows, subspace.levels);
  Problem problem;
  problem.prior = {SpectrumKind::kComplex, Interval{0, 10}, {}, {}};
  return solution_from(problem, subspace).subspace;
}

/// The lengths of its chains, once each column has been checked against its relation.
std::vector<int> checked_chains(const InvariantSubspace& subspace, int levels) {
  const auto [parts, columns] = jordan_basis(subspace, levels);
  const Matrix images = subspace.projected * parts;
  const auto entry = [](const Matrix& of, const BasisColumn& column, int i) {
    return Complex(of(i, column.real_part),
                   column.imaginary_part ? column.sign * of(i, *column.imaginary_part) : 0);
  };
  std::vector<int> chains;
  for (std::size_t j = 0; j < columns.size(); ++j) {
    if (!columns[j].is_partner) chains.push_back(0);
    ++chains.back();
    for (int i = 0; i < parts.rows; ++i) {
      const Complex before = columns[j].is_partner ? entry(parts, columns[j - 1], i) : 0;
      EXPECT_LT(std::abs(entry(images, columns[j], i) -
                         columns[j].value * entry(parts, columns[j], i) - before),
                1e-11);
    }
  }
  Matrix transposed(parts.columns, parts.rows);
  for (int i = 0; i < parts.rows * parts.columns; ++i)
    transposed(i / parts.rows, i % parts.rows) = parts.data[i];
  EXPECT_GT(singular_values(transposed * parts, 0).front(), 1e-4) << "the parts are dependent";
  EXPECT_LT(distance(transposed * right_inverse(transposed), identity(parts.columns)), 1e-11);
  return chains;
}

TEST(JordanBasis, HasChainsOfEveryLengthWithinOneEnergy) {
  Matrix plain = 2 * identity(8);
  plain(0, 0) = 1;
  plain(7, 7) = 3;
  plain(2, 3) = 0.5;
  plain(4, 5) = plain(5, 6) = 2;
  const InvariantSubspace subspace = hidden_subspace(plain);
  EXPECT_THAT(checked_chains(subspace, 1), testing::ElementsAre(1));
  EXPECT_THAT(checked_chains(subspace, 2), testing::ElementsAre(1, 3, 2, 1));
  EXPECT_THAT(checked_chains(subspace, 8), testing::ElementsAre(1, 3, 2, 1, 1));
}

TEST(JordanBasis, GivesAComplexCellAndItsConjugateTheSameParts) {
  Matrix plain = identity(5);
  plain(0, 1) = plain(2, 3) = 0.7;
  plain(1, 0) = plain(3, 2) = -0.7;
  plain(0, 2) = plain(1, 3) = 1;
  const InvariantSubspace subspace = hidden_subspace(plain);
  EXPECT_THAT(checked_chains(subspace, 1), testing::ElementsAre(2));
  EXPECT_THAT(checked_chains(subspace, 5), testing::ElementsAre(2, 1, 2));
  EXPECT_EQ(jordan_basis(subspace, 5).parts.columns, 5);
}

}  // namespace
}  // namespace robin::test
