// A BlockedPlan, rearranged for SIMD vectors of one width.
#pragma once

#include <vector>

#include "kernels/plan/plan.hpp"

namespace robin::cpu {

/// Part of a column map: one load from the source row, shuffled into one vector of the output.
struct Patch {
  Column target;
  Column source;
  std::uint32_t shuffle;  // offset in TilePlan::shuffles
};

struct Range {
  int first = 0;
  int last = 0;
};

/// Up to `lanes` consecutive rows: the unit of work. It runs on into the blocks that follow, as
/// long as they have the same terms within a row.
struct Tile {
  int block;
  int first_row;
  int rows;
};

template <class T>
inline constexpr bool kIsFloat = std::is_same_v<T, float>;

struct TilePlan {
  TilePlan(BlockedPlan blocked, int lanes);

  template <class T>
  const auto* shuffles_for() const {
    return std::get<kIsFloat<T>>(std::pair(shuffles.data(), narrow_shuffles.data()));
  }
  template <class T>
  const T* diagonals() const {
    return std::get<kIsFloat<T>>(std::pair(plan.diagonals.data(), narrow_diagonals.data()));
  }

  BlockedPlan plan;
  int longest_row = 0;  // in whole vectors
  int most_couplings = 0;
  std::vector<float> narrow_diagonals;
  std::vector<Tile> tiles;

  /// Where each coupling starts in `patches`. Targets ascend, and end with kNoColumn.
  std::vector<int> coupling_patches;
  std::vector<Patch> patches;
  /// For each lane, the lane to take, or -1: in integers as wide as a double, and as a float.
  std::vector<std::int64_t> shuffles;
  std::vector<std::int32_t> narrow_shuffles;

  /// For each group of `lanes` columns: a slot count, then `lanes` neighbours for each slot, as
  /// offsets in the transposed tile. An absent one is the column after the padded row, where the
  /// kernel keeps zeros.
  std::vector<std::uint32_t> neighbour_groups;
  std::vector<int> block_groups;  // where each block starts in `neighbour_groups`
};

}  // namespace robin::cpu
