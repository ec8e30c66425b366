#include "kernels/cpu/tile_plan.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <string>
#include <unordered_map>
#include <utility>

namespace robin::cpu {
namespace {

/// Takes column maps apart into patches.
template <class T>
class MapCutter {
 public:
  MapCutter(TilePlan<T>& tiled, int lanes)
      : tiled_(tiled), plan_(tiled.plan), lanes_(lanes), pending_(lanes, {{kNoColumn, 0}}) {}

  /// Of couplings that read the same rows.
  TileTerm add(std::span<const BlockCoupling> couplings, int columns) {
    TileTerm term{couplings[0]};
    double& common = term.coupling.weight;
    if (std::ranges::count(couplings, common, &BlockCoupling::weight) < std::ssize(couplings))
      common = 1;
    Layers layers;
    for (const BlockCoupling& coupling : couplings) {
      for (int layer = 0; layer < coupling.column_layers; ++layer)
        layers.emplace_back(coupling.column_map + layer * columns, coupling.weight / common);
    }
    const auto [entry, is_new] = known_sums_.try_emplace(layers);
    if (is_new) entry->second = cut(layers, columns);
    term.patches = entry->second;
    return term;
  }

 private:
  static constexpr int kMostLanes = 64 / sizeof(T);

  using Layers = std::vector<std::pair<int, double>>;  // the first entry of each, and its weight

  /// A lane without a source has the weight 0.
  struct Shuffle {
    std::array<T, kMostLanes> weights{};
    std::array<std::uint8_t, kMostLanes> sources{};
  };

  /// The images that one column still lacks, with the first last, and kNoColumn before them all.
  using Images = std::vector<std::pair<int, T>>;

  Range cut(const Layers& layers, int columns) {
    const auto first = static_cast<int>(tiled_.patches.size());
    for (int target = 0; target < columns; target += lanes_) {
      int start = kNoColumn;
      for (int lane = 0; lane < std::min(lanes_, columns - target); ++lane) {
        Images& images = pending_[lane];
        for (const auto& [map, weight] : layers) {
          const int entry = map + target + lane;
          const int source = plan_.column_maps[entry];
          if (source == kNoColumn) continue;
          images.emplace_back(source, static_cast<T>(weight * plan_.column_weight(entry)));
          for (auto at = images.end() - 1; at[-1].first < source; --at) std::swap(at[-1], *at);
        }
        start = std::min(start, images.back().first);
      }
      if (start == kNoColumn) continue;
      while (start != kNoColumn) start = add_patch(start);
      tiled_.patches.back().target = static_cast<Column>(target);
    }
    return {first, static_cast<int>(tiled_.patches.size())};
  }

  /// Takes each lane's first image, if the load at `start` has it. Returns the first that is left.
  int add_patch(int start) {
    Shuffle shuffle;
    int next = kNoColumn;
    for (int lane = 0; lane < lanes_; ++lane) {
      Images& images = pending_[lane];
      if (const auto [source, weight] = images.back(); source - start < lanes_) {
        shuffle.weights[lane] = weight;
        shuffle.sources[lane] = static_cast<std::uint8_t>(source - start);
        images.pop_back();
      }
      next = std::min(next, images.back().first);
    }
    tiled_.patches.push_back({kNoColumn, static_cast<Column>(start), offset_of(shuffle)});
    return next;
  }

  std::uint32_t offset_of(const Shuffle& shuffle) {
    constexpr int kWords = Shuffles<T>::kWords;
    Shuffles<T>& all = tiled_.shuffles;
    bytes_.assign(reinterpret_cast<const char*>(&shuffle), sizeof shuffle);
    const auto [entry, is_new] = known_shuffles_.try_emplace(bytes_, all.lanes.size());
    for (int lane = 0; is_new && lane < lanes_; ++lane) {
      all.lanes.push_back(shuffle.weights[lane]);
      for (int word = 0; word < kWords; ++word)
        all.words.push_back(shuffle.sources[lane] * kWords + word);
    }
    return entry->second;
  }

  TilePlan<T>& tiled_;
  const BlockedPlan& plan_;
  int lanes_;
  std::vector<Images> pending_;  // of each lane
  std::map<Layers, Range> known_sums_;
  std::unordered_map<std::string, std::uint32_t> known_shuffles_;  // by their bytes
  std::string bytes_;
};

template <class T>
void add_terms(const Block& block, MapCutter<T>& cutter, TilePlan<T>& tiled) {
  const auto first = static_cast<int>(tiled.terms.size());
  std::map<std::tuple<Index, int, int>, std::vector<BlockCoupling>> mapped;
  for (const BlockCoupling& coupling : tiled.plan.couplings_of(block)) {
    if (coupling.column_map == kIdentityMap) {
      tiled.terms.push_back({coupling});
    } else {
      mapped[{coupling.source, coupling.source_columns, coupling.row_map}].push_back(coupling);
    }
  }
  for (const auto& [rows, couplings] : mapped)
    tiled.terms.push_back(cutter.add(couplings, block.columns));
  tiled.block_terms.push_back({first, static_cast<int>(tiled.terms.size())});
}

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
    : plan(std::move(blocked)), diagonals(plan.diagonals.begin(), plan.diagonals.end()) {
  diagonals.resize(diagonals.size() + lanes);  // read past the last column
  MapCutter<T> cutter(*this, lanes);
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
    add_terms(block, cutter, *this);
  }
}

template struct TilePlan<double>;
template struct TilePlan<float>;

}  // namespace robin::cpu
