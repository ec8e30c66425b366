// Sums of the products x_i·y_i over one block of two vectors.
#pragma once

#include <span>

#include "kernels/word.hpp"

namespace robin {

struct BlockShape {
  Index first;  // a rank has only a part of each vector, so the block may reach past either end
  int rows;
  int columns;
};

/// The sums of each row, and then for each set of rows those of each column. `sets` begins with the
/// place in itself at which each set starts and at which the last ends, and the rows follow.
template <class T>
struct ProductSums {
  BlockShape block;
  const int* sets;
  const T* x;
  const T* y;
  Index size;

  ROBIN_HD double operator()(Index number) const {
    double sum = 0;
    if (number < block.rows) {
      for (int column = 0; column < block.columns; ++column) sum += product(number, column);
      return sum;
    }
    const int* set = sets + (number - block.rows) / block.columns;
    const Index column = (number - block.rows) % block.columns;
    for (int member = set[0]; member < set[1]; ++member) sum += product(sets[member], column);
    return sum;
  }

  ROBIN_HD double product(Index row, Index column) const {
    const Index i = block.first + row * block.columns + column;
    return i >= 0 && i < size ? x[i] * y[i] : 0;
  }
};

inline Index count_sums(BlockShape block, std::span<const int> sets) {
  return block.rows + Index{sets[0] - 1} * block.columns;
}

}  // namespace robin
