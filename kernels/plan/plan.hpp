// A blocked operator: what the CPU and the GPU kernels execute (docs/kernel.md).
//
// The chain is cut in two. A vector is a sequence of dense blocks, with a row for each state of
// the right half and a column for each state of the left half. Each term of an operator is then a
// weight times (a map of rows) × (a map of columns), and no table is larger than a half chain.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "kernels/word.hpp"

namespace robin {

using Column = std::uint16_t;

inline constexpr Column kNoColumn = 0xffff;
inline constexpr int kNoRow = -1;
inline constexpr int kMaxColumns = kNoColumn - 16;  // leaves room to pad a row to whole vectors
inline constexpr int kIdentityMap = -1;

/// out(row, column) += weight · in(source + row_map[row] · source_columns + column_map[column]),
/// wherever both maps are defined. A column may have several images. Its map then has further
/// layers, one after the other, of which each column fills the first.
struct BlockCoupling {
  Index source = 0;
  double weight = 0;
  int source_columns = 0;
  int row_map = kIdentityMap;     // offset in BlockedPlan::row_maps
  int column_map = kIdentityMap;  // offset in BlockedPlan::column_maps
  int column_layers = 1;
};

/// The terms of one half that stay within a row, or on the diagonal.
struct RowTerms {
  int neighbours = 0;  // offset in BlockedPlan::column_maps of a map with so many layers
  int neighbour_slots = 0;
  int column_diagonal = 0;  // offset in BlockedPlan::diagonals
};

struct Block {
  Index base = 0;
  int rows = 0;
  int columns = 0;
  RowTerms in_row;
  int row_diagonal = 0;  // offset in BlockedPlan::diagonals
  int first_coupling = 0;
  int couplings = 0;
};

struct BlockedPlan {
  Index size = 0;  // of the output
  Index input_size = 0;
  /// False for a map between two sectors, which has couplings only and takes no shift.
  bool square = true;
  double neighbour_weight = 0;
  std::vector<Block> blocks;
  std::vector<BlockCoupling> couplings;
  std::vector<int> row_maps;
  std::vector<Column> column_maps;
  /// A further factor for each entry of those. It is empty unless the left half's bonds differ.
  std::vector<double> column_weights;
  std::vector<double> diagonals;

  std::span<const BlockCoupling> couplings_of(const Block& block) const {
    return std::span(couplings).subspan(block.first_coupling, block.couplings);
  }
  double column_weight(int entry) const {
    return column_weights.empty() ? 1 : column_weights[entry];
  }
};

/// The row of its source block that `coupling` reads for `row`, or kNoRow.
ROBIN_HD inline int image_of(const BlockCoupling& coupling, const int* row_maps, int row) {
  return coupling.row_map == kIdentityMap ? row : row_maps[coupling.row_map + row];
}

}  // namespace robin
