// How the rows of a BlockedPlan are dealt to thread blocks.
#pragma once

#include <algorithm>
#include <map>
#include <vector>

#include "kernels/backend.hpp"
#include "robin/errors.hpp"

namespace robin::gpu {

inline constexpr int kWarp = 32;
/// A thread serves one column of this many rows, which share every look-up of a column map.
inline constexpr int kGroupRows = 4;
inline constexpr int kFewestStepThreads = 192;
inline constexpr int kMostStepThreads = 320;
/// In a tile of several groups.
inline constexpr int kMostItems = 2000;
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

/// The live terms of a group, as a range of `Tiling::live`: those that keep the column, and then
/// the mapped ones. The first kind go in pairs, so kSpareTerm may follow them.
struct LiveList {
  std::uint32_t first;  // from the tile's first
  std::uint16_t plain;
  std::uint16_t all;
};

inline constexpr std::uint16_t kSpareTerm = 0xffff;

struct Tile {
  Index first_term;  // in `Tiling::live`
  int first_list;
  int block;
  int first_row;
  int groups;        // the last may reach past the block's end
  int longest_list;  // which is the room that each group has in shared memory
  int staged;        // 0 if the rows are too long for shared memory, and are read in place
};

struct Tiling {
  std::vector<Tile> tiles;  // in the order of the vector, so that concurrent tiles share sources
  std::vector<LiveList> lists;
  std::vector<std::uint16_t> live;  // couplings, counted from their block's first
  std::size_t shared_bytes = 0;
  int threads = kFewestStepThreads;
};

/// For forecasts: the lists of H in both precisions. A group has a little over a term for each
/// node.
inline double list_bytes_in_row(int nodes) {
  return 2 * (sizeof(Tile) + sizeof(LiveList) + 1.25 * nodes * sizeof(std::uint16_t)) / kGroupRows;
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

/// Appends the couplings that have a source for some row of the group at `first_row`.
inline LiveList add_live_terms(const BlockedPlan& plan, const Block& block, int first_row,
                               std::vector<std::uint16_t>& live) {
  const std::size_t first = live.size();
  const int end = std::min(block.rows, first_row + kGroupRows);
  const auto add_kind = [&](bool is_plain) {
    for (int c = 0; c < block.couplings; ++c) {
      const Coupling& coupling = plan.couplings[block.first_coupling + c];
      if ((coupling.column_map == kIdentityMap) != is_plain) continue;
      int row = first_row;
      while (row < end && image_of(coupling, plan.row_maps.data(), row) == kNoRow) ++row;
      if (row < end) live.push_back(static_cast<std::uint16_t>(c));
    }
  };
  add_kind(true);
  if ((live.size() - first) % 2 != 0) live.push_back(kSpareTerm);
  const auto plain = static_cast<std::uint16_t>(live.size() - first);
  add_kind(false);
  return {0, plain, static_cast<std::uint16_t>(live.size() - first)};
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
Tiling make_tiling(const BlockedPlan& plan, TileShape shape = {}) {
  Tiling tiling;
  for (std::size_t b = 0; b < plan.blocks.size(); ++b) {
    const Block& block = plan.blocks[b];
    if (block.couplings >= kSpareTerm) throw Error("a block has too many terms for the GPU");
    for (int row = 0; row < block.rows; row += kGroupRows) {
      const auto first_term = static_cast<Index>(tiling.live.size());
      LiveList list = add_live_terms(plan, block, row, tiling.live);
      Tile tile{
          first_term, static_cast<int>(tiling.lists.size()), static_cast<int>(b), row, 1, list.all,
          1};
      if (!plan.square || group_bytes<T>(tile, block.columns) > kTileSharedBytes) tile.staged = 0;
      if (row > 0) {
        Tile longer = tiling.tiles.back();
        ++longer.groups;
        longer.longest_list = std::max<int>(longer.longest_list, list.all);
        if (longer.groups * block.columns <= std::min(shape.items, kMostItems) &&
            longer.groups * group_bytes<T>(longer, block.columns) <= kTileSharedBytes) {
          tile = longer;
          tiling.tiles.pop_back();
        }
      }
      list.first = static_cast<std::uint32_t>(first_term - tile.first_term);
      tiling.lists.push_back(list);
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
