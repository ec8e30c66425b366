// A small dense matrix on the host. It keeps Eigen, which is slow to compile, out of headers.
#pragma once

#include <algorithm>
#include <complex>
#include <span>
#include <vector>

namespace robin {

using Complex = std::complex<double>;

struct Matrix {
  Matrix() = default;
  Matrix(int row_count, int column_count)
      : rows(row_count), columns(column_count), data(static_cast<std::size_t>(rows) * columns) {}

  int rows = 0;
  int columns = 0;
  std::vector<double> data;  // column by column

  double& operator()(int i, int j) { return data[offset(i, j)]; }
  double operator()(int i, int j) const { return data[offset(i, j)]; }
  std::span<const double> column(int j) const {
    return std::span(data).subspan(offset(0, j), rows);
  }

  /// The square part of side `size` that starts at (first, first).
  Matrix square(int first, int size) const {
    Matrix part(size, size);
    for (int j = 0; j < size; ++j) {
      for (int i = 0; i < size; ++i) part(i, j) = (*this)(first + i, first + j);
    }
    return part;
  }

  /// The same with more rows, which are zero.
  Matrix with_rows(int more_rows) const {
    Matrix taller(more_rows, columns);
    for (int j = 0; j < columns; ++j) std::ranges::copy(column(j), &taller(0, j));
    return taller;
  }

 private:
  std::size_t offset(int i, int j) const { return static_cast<std::size_t>(j) * rows + i; }
};

}  // namespace robin
