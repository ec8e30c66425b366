// How the rows of a BlockedPlan are dealt to thread blocks.
#pragma once

#include <algorithm>
#include <map>
#include <vector>

#include "kernels/plan/plan.hpp"

namespace robin::gpu {

inline constexpr int kWarp = 32;
/// A thread serves one column of this many rows, which share every look-up of a column map.
inline constexpr int kGroupRows = 4;
inline constexpr int kFewestStepThreads = 192;
inline constexpr int kMostStepThreads = 320;
/// Lets two tiles share a multiprocessor on the smallest GPU, and six or more on the largest.
inline constexpr int kTileSharedBytes = 24 << 10;
/// The longest row of which two groups fit in that, beside their lists. Neighbouring rows read many
/// of the same sources, so this moves less data than one group of longer rows.
inline constexpr int kBestColumns = 310;

/// A coupling that has a source for some row of a group. The other rows point at zeros.
template <class T>
struct alignas(16) LiveTerm {
  const T* rows[kGroupRows];
  const Column* map;
  T weight;
};

template <class T>
struct alignas(16) GroupColumn {
  T rows[kGroupRows];
};

/// A group lists its live terms: those that keep the column, a spare one, and the mapped ones. The
/// spare one lets the first kind go in pairs.
struct ListEnds {
  int plain;
  int all;
};

struct Tile {
  int block;
  int first_row;
  int groups;  // the last may reach past the block's end
  int plain;   // how many couplings keep the column; they come first
  int staged;  // 0 if the rows are too long for shared memory, and are read in place
};

ROBIN_HD inline int list_length(const Block& block) { return block.couplings + 1; }
ROBIN_HD inline int mark_words(const Block& block) { return divide_up(list_length(block), 8); }

struct Tiling {
  std::vector<Tile> tiles;  // in the order of the vector, so that concurrent tiles share sources
  std::size_t shared_bytes = 0;
  int threads = kFewestStepThreads;
};

/// The size of a block that leaves the fewest threads idle. `tiles` counts those of each size.
inline int best_threads(const std::map<int, Index>& tiles) {
  int best = 0;
  Index fewest = 0;
  for (int threads = kMostStepThreads; threads >= kFewestStepThreads; threads -= kWarp) {
    Index slots = 0;
    for (const auto& [items, count] : tiles) slots += count * divide_up(items, threads) * threads;
    if (best == 0 || slots < fewest) {
      best = threads;
      fewest = slots;
    }
  }
  return best;
}

/// Puts each block's plain couplings first. Short rows get several groups to a tile, to keep the
/// threads busy.
template <class T>
Tiling make_tiling(BlockedPlan& plan) {
  constexpr int kBestItems = 2 * kBestColumns;
  Tiling tiling;
  std::map<int, Index> tiles_by_items;
  for (std::size_t b = 0; b < plan.blocks.size(); ++b) {
    const Block& block = plan.blocks[b];
    const auto first = plan.couplings.begin() + block.first_coupling;
    const auto is_plain = [](const Coupling& c) { return c.column_map == kIdentityMap; };
    const auto plain =
        static_cast<int>(std::stable_partition(first, first + block.couplings, is_plain) - first);
    const int list_bytes = static_cast<int>(list_length(block) * sizeof(LiveTerm<T>) +
                                            sizeof(ListEnds) + mark_words(block) * sizeof(Word));
    const int row_bytes = kGroupRows * static_cast<int>(sizeof(T)) * block.columns;
    const bool staged = plan.square && list_bytes + row_bytes <= kTileSharedBytes;
    const int group_bytes = list_bytes + (staged ? row_bytes : 0);
    const int groups =
        std::max(1, std::min(kTileSharedBytes / group_bytes, kBestItems / block.columns));
    for (int row = 0; row < block.rows; row += groups * kGroupRows) {
      const int needed = std::min(groups, divide_up(block.rows - row, kGroupRows));
      tiling.tiles.push_back({static_cast<int>(b), row, needed, plain, staged ? 1 : 0});
      tiling.shared_bytes = std::max<std::size_t>(tiling.shared_bytes, Index{needed} * group_bytes);
      ++tiles_by_items[needed * block.columns];
    }
  }
  tiling.threads = best_threads(tiles_by_items);
  return tiling;
}

}  // namespace robin::gpu
