// How the rows of a BlockedPlan are dealt to thread blocks.
#pragma once

#include <algorithm>
#include <map>
#include <vector>

#include "kernels/backend.hpp"
#include "kernels/plan/live_terms.hpp"

namespace robin::gpu {

inline constexpr int kWarp = 32;
inline constexpr int kFewestStepThreads = 192;
inline constexpr int kMostStepThreads = 320;
/// In a tile of several groups.
inline constexpr int kMostItems = 2000;
inline constexpr int kTileSharedBytes = TileShape{}.shared_bytes;
/// The longest row of which two groups fit in that, beside their lists. Neighbouring rows read many
/// of the same sources, so this moves less data than one group of longer rows.
inline constexpr int kBestColumns = 310;

/// A coupling that has a source for some row of a group. The other rows point at zeros.
template <class T>
struct alignas(16) LiveTerm {
  const T* rows[kGroupRows];
  unsigned map;  // in BlockedPlan::column_maps, up to `end_of_layers`
  unsigned end_of_layers;
  T weight;
};

template <class T>
struct alignas(16) GroupColumn {
  T rows[kGroupRows];
};

struct Tile {
  Index first_term;  // its block's, in `LiveTerms::numbers`
  int first_list;
  int block;
  int first_row;
  int groups;        // the last may reach past the block's end
  int longest_list;  // which is the room that each group has in shared memory
  int staged;        // 0 if the rows are too long for shared memory, and are read in place
};

struct Tiling {
  std::vector<Tile> tiles;  // in the order of the vector, so that concurrent tiles share sources
  std::size_t shared_bytes = 0;
  int threads = kFewestStepThreads;
};

/// For forecasts: the lists of H, and its tiles in both precisions. A group has a little over a
/// term for each node.
inline double list_bytes_in_row(int nodes) {
  return (2 * sizeof(Tile) + sizeof(LiveList) + 1.25 * nodes * sizeof(std::uint16_t)) / kGroupRows;
}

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

/// What each group of a tile has in shared memory: its list, its rows' diagonals, and the rows.
template <class T>
int group_bytes(const Tile& tile, int columns) {
  return static_cast<int>(tile.longest_list * sizeof(LiveTerm<T>) +
                          (1 + Index{tile.staged} * columns) * sizeof(GroupColumn<T>) +
                          sizeof(LiveList));
}

/// Short rows get several groups to a tile, to keep the threads busy.
template <class T>
Tiling make_tiling(const BlockedPlan& plan, const LiveTerms& live, TileShape shape = {}) {
  Tiling tiling;
  int list = 0;
  for (int b = 0; b < std::ssize(plan.blocks); ++b) {
    const Block& block = plan.blocks[b];
    for (int row = 0; row < block.rows; row += kGroupRows, ++list) {
      Tile tile{live.block_starts[b], list, b, row, 1, live.lists[list].all, 1};
      if (!plan.square || group_bytes<T>(tile, block.columns) > shape.shared_bytes) tile.staged = 0;
      if (row > 0) {
        Tile longer = tiling.tiles.back();
        ++longer.groups;
        longer.longest_list = std::max(longer.longest_list, tile.longest_list);
        if (longer.groups * block.columns <= std::min(shape.items, kMostItems) &&
            longer.groups * group_bytes<T>(longer, block.columns) <= shape.shared_bytes) {
          tile = longer;
          tiling.tiles.pop_back();
        }
      }
      tiling.tiles.push_back(tile);
    }
  }
  std::map<int, Index> tiles_by_items;
  for (const Tile& tile : tiling.tiles) {
    const int columns = plan.blocks[tile.block].columns;
    tiling.shared_bytes = std::max<std::size_t>(tiling.shared_bytes,
                                                Index{tile.groups} * group_bytes<T>(tile, columns));
    ++tiles_by_items[tile.groups * columns];
  }
  tiling.threads = shape.threads > 0 ? shape.threads : best_threads(tiles_by_items);
  return tiling;
}

}  // namespace robin::gpu
