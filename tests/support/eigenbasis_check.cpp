#include "tests/support/eigenbasis_check.hpp"

#include <gtest/gtest.h>

#include <Eigen/Core>

namespace robin::test {
namespace {

using Columns = Eigen::MatrixXcd;

Columns columns_of(const Eigenbasis& basis, const std::vector<double>& side) {
  const Eigen::Index width = basis.is_complex ? 2 : 1;
  Columns columns(std::ssize(side) / width / basis.columns, basis.columns);
  for (Eigen::Index i = 0; i < columns.size(); ++i)
    columns(i) = {side[width * i], basis.is_complex ? side[width * i + 1] : 0};
  return columns;
}

Columns block_of(const Eigenbasis& basis) {
  return Columns::Map(basis.block.data(), basis.columns, basis.columns);
}

double largest_entry(const Columns& a) {
  return a.size() == 0 ? 0 : (a.allFinite() ? a.cwiseAbs().maxCoeff() : HUGE_VAL);
}

}  // namespace

double relation_error(const SpectrumJob& job, const Eigenbasis& basis) {
  const Columns left = columns_of(basis, basis.left);
  const Columns right = columns_of(basis, basis.right);
  Columns left_rest = left.lazyProduct(block_of(basis).transpose());
  Columns right_rest = right.lazyProduct(block_of(basis));
  for_each_entry({job.sector, job.nodes}, [&](std::int64_t row, std::int64_t column, double value) {
    if (left.size() > 0) left_rest.row(column) -= value * left.row(row);
    if (right.size() > 0) right_rest.row(row) -= value * right.row(column);
  });
  const double error = std::max(largest_entry(left_rest), largest_entry(right_rest));
  if (left.size() == 0 || right.size() == 0) return error;
  return std::max(error, largest_entry(left.transpose().lazyProduct(right) -
                                       Columns::Identity(basis.columns, basis.columns)));
}

void expect_eigenbasis(const SpectrumJob& job, const SpectrumResult& result) {
  const SizeResult& size = result.size;
  ASSERT_TRUE(size.converged && result.eigenbasis);
  const Eigenbasis& basis = *result.eigenbasis;
  EXPECT_EQ(basis.left.empty(), job.vectors == VectorSide::kRight);
  EXPECT_EQ(basis.right.empty(), job.vectors == VectorSide::kLeft);
  EXPECT_TRUE(basis.is_accurate);
  EXPECT_LT(relation_error(job, basis), 1e-6);

  Columns expected = Columns::Zero(basis.columns, basis.columns);
  const Columns block = block_of(basis);
  auto columns = static_cast<int>(size.levels.size());
  for (int j = 0; j < columns; ++j)
    expected(j, j) = {size.levels[j].energy, size.levels[j].imaginary};
  for (const RepeatedLevel& same : size.repeated.value_or(std::vector<RepeatedLevel>{})) {
    if (!same.is_clear || same.eigenvectors == same.multiplicity) continue;
    columns = std::max(columns, same.level + same.multiplicity);
    ASSERT_LE(columns, basis.columns);
    int ones = 0;
    for (int j = same.level + 1; j < same.level + same.multiplicity; ++j) {
      expected(j, j) = expected(j - 1, j - 1);
      if (block(j - 1, j) == 1.0) ones += static_cast<int>((expected(j - 1, j) = 1).real());
    }
    EXPECT_EQ(ones, same.multiplicity - same.eigenvectors);
  }
  EXPECT_EQ(basis.columns, columns);
  EXPECT_EQ(largest_entry(block - expected), 0);
  EXPECT_EQ(basis.is_complex, largest_entry(block - block.conjugate()) > 0);
}

SpectrumResult checked_eigenbasis(const Sector& sector, int nodes, int levels, VectorSide side,
                                  const Machine* machine) {
  SCOPED_TRACE(testing::Message() << levels << " levels at N = " << nodes << ", " << name_of(side));
  const SpectrumJob job{
      .sector = sector,
      .nodes = nodes,
      .options = {.levels = levels, .hardware = Hardware::kCpu, .machine = machine},
      .vectors = side};
  SpectrumResult result = run(job);
  expect_eigenbasis(job, result);
  return result;
}

}  // namespace robin::test
