#include "kernels/cpu/tile_plan.hpp"

#include <algorithm>
#include <map>
#include <span>

namespace robin::cpu {
namespace {

using ShuffleOffsets = std::map<std::vector<std::int64_t>, std::uint32_t>;

/// Covers the images of each vector of columns with the fewest windows of one vector's length.
int add_patches(std::span<const Column> map, int lanes, ShuffleOffsets& known, TilePlan& tiled) {
  const auto first = static_cast<int>(tiled.patches.size());
  for (int target = 0; target < std::ssize(map); target += lanes) {
    const auto part = map.subspan(target, std::min<std::size_t>(lanes, map.size() - target));
    std::vector<Column> pending(part.begin(), part.end());
    for (Column start; (start = std::ranges::min(pending)) != kNoColumn;) {
      std::vector<std::int64_t> shuffle(lanes, -1);
      for (int lane = 0; lane < std::ssize(pending); ++lane) {
        if (pending[lane] - start >= lanes) continue;
        shuffle[lane] = pending[lane] - start;
        pending[lane] = kNoColumn;
      }
      const auto [entry, is_new] = known.try_emplace(shuffle, tiled.shuffles.size());
      if (is_new) tiled.shuffles.insert(tiled.shuffles.end(), shuffle.begin(), shuffle.end());
      tiled.patches.push_back({static_cast<Column>(target), start, entry->second});
    }
  }
  tiled.patches.push_back({kNoColumn, 0, 0});
  return first;
}

void add_neighbour_groups(const Block& block, int lanes, TilePlan& tiled) {
  const auto zeros = static_cast<Column>(divide_up(block.columns, lanes) * lanes);
  std::vector<std::uint32_t>& groups = tiled.neighbour_groups;
  for (int first = 0; first < block.columns; first += lanes) {
    const std::size_t header = groups.size();
    groups.push_back(0);
    for (int slot = 0; slot < block.in_row.neighbour_slots; ++slot) {
      const int map = block.in_row.neighbours + slot * block.columns;
      std::vector<Column> group(lanes, zeros);
      for (int column = first; column < std::min(first + lanes, block.columns); ++column) {
        group[column - first] = std::min(tiled.plan.column_maps[map + column], zeros);
      }
      if (std::ranges::min(group) == zeros) break;
      for (const Column neighbour : group) groups.push_back(neighbour * lanes);
      ++groups[header];
    }
  }
}

bool continues(const Block& before, const Block& block) {
  return block.base == before.base + Index{before.rows} * before.columns &&
         block.columns == before.columns &&
         block.in_row.column_diagonal == before.in_row.column_diagonal;
}

}  // namespace

TilePlan::TilePlan(BlockedPlan blocked, int lanes)
    : plan(std::move(blocked)), coupling_patches(plan.couplings.size()) {
  ShuffleOffsets known_shuffles;
  std::map<int, int> known_patches;
  std::map<int, int> known_groups;
  for (int b = 0; b < std::ssize(plan.blocks); ++b) {
    const Block& block = plan.blocks[b];
    longest_row = std::max(longest_row, divide_up(block.columns, lanes) * lanes);
    most_couplings = std::max(most_couplings, block.couplings);
    int row = 0;
    if (!tiles.empty() && continues(plan.blocks[b - 1], block)) {
      row = std::min(block.rows, lanes - tiles.back().rows);
      tiles.back().rows += row;
    }
    for (; row < block.rows; row += lanes)
      tiles.push_back({b, row, std::min(lanes, block.rows - row)});

    const auto [groups, are_new] =
        known_groups.try_emplace(block.in_row.column_diagonal, neighbour_groups.size());
    if (are_new) add_neighbour_groups(block, lanes, *this);
    block_groups.push_back(groups->second);

    for (int c = block.first_coupling; c < block.first_coupling + block.couplings; ++c) {
      const int map = plan.couplings[c].column_map;
      if (map == kIdentityMap) continue;
      const auto [entry, is_new] = known_patches.try_emplace(map);
      if (is_new) {
        entry->second = add_patches(std::span(plan.column_maps).subspan(map, block.columns), lanes,
                                    known_shuffles, *this);
      }
      coupling_patches[c] = entry->second;
    }
  }
  narrow_shuffles.assign(shuffles.begin(), shuffles.end());
  plan.diagonals.resize(plan.diagonals.size() + lanes);  // read past the last column
  narrow_diagonals.assign(plan.diagonals.begin(), plan.diagonals.end());
}

}  // namespace robin::cpu
