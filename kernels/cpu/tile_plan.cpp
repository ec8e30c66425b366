#include "kernels/cpu/tile_plan.hpp"

#include <algorithm>
#include <map>
#include <span>

namespace robin::cpu {
namespace {

/// A shorter shift is no cheaper than its patches, since the end of its loop is mispredicted.
constexpr int kFewestShiftedVectors = 3;

/// Takes column maps apart into shifts and patches.
template <class T>
class MapCutter {
 public:
  MapCutter(TilePlan<T>& tiled, int lanes) : tiled_(tiled), lanes_(lanes) {}

  ColumnMap add(std::span<const Column> map) {
    const ColumnMap before = ends();
    for (int target = 0; target < std::ssize(map);) {
      const auto rest = map.subspan(target);
      const int length = shifted_columns(rest);
      if (length >= kFewestShiftedVectors * lanes_) {
        tiled_.shifts.push_back(
            {static_cast<Column>(target), rest[0], static_cast<Column>(length)});
        target += length;
      } else {
        add_patches(target, rest.first(std::min<std::size_t>(lanes_, rest.size())));
        target += lanes_;
      }
    }
    return {{before.shifts.last, ends().shifts.last}, {before.patches.last, ends().patches.last}};
  }

 private:
  ColumnMap ends() const {
    return {{0, static_cast<int>(tiled_.shifts.size())},
            {0, static_cast<int>(tiled_.patches.size())}};
  }

  /// How many of the first columns have consecutive images, in whole vectors.
  int shifted_columns(std::span<const Column> map) const {
    int length = 0;
    while (length < std::ssize(map) && map[length] != kNoColumn && map[length] == map[0] + length)
      ++length;
    return length / lanes_ * lanes_;
  }

  /// Covers the images of one vector of columns with the fewest windows of one vector's length.
  void add_patches(int target, std::span<const Column> images) {
    std::vector<Column> pending(images.begin(), images.end());
    for (Column start; (start = std::ranges::min(pending)) != kNoColumn;) {
      std::vector<int> shuffle(lanes_, kNoLane);
      for (int lane = 0; lane < std::ssize(pending); ++lane) {
        if (pending[lane] - start >= lanes_) continue;
        shuffle[lane] = pending[lane] - start;
        pending[lane] = kNoColumn;
      }
      tiled_.patches.push_back({static_cast<Column>(target), start, offset_of(shuffle)});
    }
  }

  std::uint32_t offset_of(const std::vector<int>& shuffle) {
    constexpr int kWords = Shuffles<T>::kWords;
    Shuffles<T>& all = tiled_.shuffles;
    const auto [entry, is_new] = known_.try_emplace(shuffle, all.lanes.size());
    if (!is_new) return entry->second;
    for (const int lane : shuffle) {
      all.lanes.push_back(lane != kNoLane ? 1 : 0);
      for (int word = 0; word < kWords; ++word)
        all.words.push_back(std::max(lane, 0) * kWords + word);
    }
    return entry->second;
  }

  static constexpr int kNoLane = -1;

  TilePlan<T>& tiled_;
  int lanes_;
  std::map<std::vector<int>, std::uint32_t> known_;
};

template <class T>
void add_neighbour_groups(const Block& block, int lanes, TilePlan<T>& tiled) {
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

template <class T>
TilePlan<T>::TilePlan(BlockedPlan blocked, int lanes)
    : plan(std::move(blocked)),
      diagonals(plan.diagonals.begin(), plan.diagonals.end()),
      column_maps(plan.couplings.size()) {
  diagonals.resize(diagonals.size() + lanes);  // read past the last column
  MapCutter<T> cutter(*this, lanes);
  std::map<int, ColumnMap> known_maps;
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
      const auto [entry, is_new] = known_maps.try_emplace(map);
      if (is_new)
        entry->second = cutter.add(std::span(plan.column_maps).subspan(map, block.columns));
      column_maps[c] = entry->second;
    }
  }
}

template struct TilePlan<double>;
template struct TilePlan<float>;

}  // namespace robin::cpu
