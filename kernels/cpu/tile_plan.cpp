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
  MapCutter(TilePlan<T>& tiled, int lanes) : tiled_(tiled), plan_(tiled.plan), lanes_(lanes) {}

  /// The map of so many `columns` that starts at this entry of the plan's.
  ColumnMap add(int first, int columns) {
    const ColumnMap before = ends();
    for (int target = 0; target < columns;) {
      const int entry = first + target;
      const int length = shifted_columns(entry, columns - target);
      if (length >= kFewestShiftedVectors * lanes_) {
        tiled_.shifts.push_back({static_cast<Column>(target), plan_.column_maps[entry],
                                 static_cast<Column>(length), plan_.column_weight(entry)});
        target += length;
      } else {
        add_patches(target, entry, std::min(lanes_, columns - target));
        target += lanes_;
      }
    }
    return {{before.shifts.last, ends().shifts.last}, {before.patches.last, ends().patches.last}};
  }

 private:
  using Shuffle = std::vector<std::pair<int, double>>;  // for each lane, its source and its weight

  ColumnMap ends() const {
    return {{0, static_cast<int>(tiled_.shifts.size())},
            {0, static_cast<int>(tiled_.patches.size())}};
  }

  /// How many of these entries have consecutive images and one weight, in whole vectors.
  int shifted_columns(int entry, int count) const {
    const Column* map = &plan_.column_maps[entry];
    int length = 0;
    while (length < count && map[length] != kNoColumn && map[length] == map[0] + length &&
           plan_.column_weight(entry + length) == plan_.column_weight(entry))
      ++length;
    return length / lanes_ * lanes_;
  }

  /// Covers the images of one vector of columns with the fewest windows of one vector's length.
  void add_patches(int target, int entry, int count) {
    std::vector<Column> pending(&plan_.column_maps[entry], &plan_.column_maps[entry] + count);
    for (Column start; (start = std::ranges::min(pending)) != kNoColumn;) {
      Shuffle shuffle(lanes_);
      for (int lane = 0; lane < std::ssize(pending); ++lane) {
        if (pending[lane] - start >= lanes_) continue;
        shuffle[lane] = {pending[lane] - start, plan_.column_weight(entry + lane)};
        pending[lane] = kNoColumn;
      }
      tiled_.patches.push_back({static_cast<Column>(target), start, offset_of(shuffle)});
    }
  }

  std::uint32_t offset_of(const Shuffle& shuffle) {
    constexpr int kWords = Shuffles<T>::kWords;
    Shuffles<T>& all = tiled_.shuffles;
    const auto [entry, is_new] = known_.try_emplace(shuffle, all.lanes.size());
    if (!is_new) return entry->second;
    for (const auto& [lane, weight] : shuffle) {
      all.lanes.push_back(static_cast<T>(weight));
      for (int word = 0; word < kWords; ++word) all.words.push_back(lane * kWords + word);
    }
    return entry->second;
  }

  TilePlan<T>& tiled_;
  const BlockedPlan& plan_;
  int lanes_;
  std::map<Shuffle, std::uint32_t> known_;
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
      if (tiled.plan.column_weights.empty()) continue;
      tiled.neighbour_weights.resize(groups.size());
      std::copy_n(&tiled.plan.column_weights[map + first], std::min(lanes, block.columns - first),
                  tiled.neighbour_weights.end() - lanes);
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
      if (is_new) entry->second = cutter.add(map, block.columns);
      column_maps[c] = entry->second;
    }
  }
}

template struct TilePlan<double>;
template struct TilePlan<float>;

}  // namespace robin::cpu
