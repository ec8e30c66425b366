// A BlockedPlan, rearranged for SIMD vectors of one width.
#pragma once

#include <vector>

#include "kernels/plan/plan.hpp"

namespace robin::cpu {

/// One load from a source row, shuffled into one vector of the output. The patches of a vector
/// follow each other, and only the last names it.
struct Patch {
  Column target;  // or kNoColumn
  Column source;
  std::uint32_t shuffle;  // offset in Shuffles::lanes
};

struct Range {
  int first = 0;
  int last = 0;
};

/// A coupling that keeps the columns, or else all those of a block that read the same rows.
struct TileTerm {
  BlockCoupling coupling;  // for its rows, and a common weight
  Range patches{};
};

/// For each lane of a patch, the 32-bit words of the load that it takes, and its weight if it has a
/// source or else 0. Doubles move as pairs of words, since AVX2 has no other shuffle by a table.
template <class T>
struct Shuffles {
  static constexpr int kWords = sizeof(T) / sizeof(std::int32_t);

  std::vector<std::int32_t> words;
  std::vector<T> lanes;
};

/// Up to `lanes` consecutive rows: the unit of work. It runs on into the blocks that follow, as
/// long as they have the same terms within a row.
struct Tile {
  int block;
  int first_row;
  int rows;
};

template <class T>
struct TilePlan {
  TilePlan(BlockedPlan blocked, int lanes);

  BlockedPlan plan;
  int longest_row = 0;  // in whole vectors
  int most_couplings = 0;
  std::vector<T> diagonals;
  std::vector<Tile> tiles;

  std::vector<TileTerm> terms;
  std::vector<Range> block_terms;
  std::vector<Patch> patches;
  Shuffles<T> shuffles;

  /// For each group of `lanes` columns: a slot count, then `lanes` neighbours for each slot, as
  /// offsets in the transposed tile. An absent one is the column after the padded row, where the
  /// kernel keeps zeros.
  std::vector<std::uint32_t> neighbour_groups;
  std::vector<T> neighbour_weights;  // beside those, if the plan has `column_weights`
  std::vector<int> block_groups;     // where each block starts in `neighbour_groups`
};

}  // namespace robin::cpu
