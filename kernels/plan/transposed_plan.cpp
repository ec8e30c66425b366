// A map of half chains sends many states to one, so its inverse is several maps: the first gives
// each state its first preimage, and so on. A coupling turns into one for each pair of such layers.
#include "kernels/plan/transposed_plan.hpp"

#include <map>
#include <tuple>

#include "kernels/plan/plan_builder.hpp"

namespace robin {
namespace {

/// Maps that are inverted together, from `states` states to `images`.
struct MapSet {
  std::vector<int> offsets;
  int states;
  int images;

  bool operator<(const MapSet& other) const {
    return std::tie(offsets, states, images) < std::tie(other.offsets, other.states, other.images);
  }
};

template <class Entry>
std::vector<HalfMap> inverse_layers(const MapSet& maps, const std::vector<Entry>& pool) {
  std::vector<HalfMap> layers;
  std::vector<std::size_t> preimages(maps.images);
  for (const int offset : maps.offsets) {
    for (int state = 0; state < maps.states; ++state) {
      if (offset != kIdentityMap && pool[offset + state] == static_cast<Entry>(kNoRow)) continue;
      const int image = offset == kIdentityMap ? state : pool[offset + state];
      const std::size_t layer = preimages[image]++;
      if (layer == layers.size()) layers.emplace_back(maps.images, kNoRow);
      layers[layer][image] = state;
    }
  }
  return layers;
}

class Transposer {
 public:
  explicit Transposer(const BlockedPlan& plan) : plan_(plan), builder_(plan.neighbour_weight) {}

  BlockedPlan build() {
    // Couplings that differ only in their map of rows share their layers, which are then fuller.
    using Reader = std::tuple<const Block*, int, double>;  // with its map of columns and its weight
    std::map<Index, std::map<Reader, std::vector<int>>> readers;
    for (const Block& block : plan_.blocks) {
      for (int c = block.first_coupling; c < block.first_coupling + block.couplings; ++c) {
        const Coupling& term = plan_.couplings[c];
        readers[term.source][{&block, term.column_map, term.weight}].push_back(term.row_map);
      }
    }
    for (const Block& block : plan_.blocks) {
      builder_.begin_block(block.rows, block.columns, row_terms(block), row_diagonal(block));
      for (const auto& [reader, row_maps] : readers[block.base]) {
        const auto [source, column_map, weight] = reader;
        const auto& columns = column_layers({{column_map}, source->columns, block.columns});
        for (const MapHandle rows : row_layers({row_maps, source->rows, block.rows})) {
          for (const MapHandle layer : columns)
            builder_.couple(source->base, source->columns, rows, layer, weight);
        }
      }
    }
    return builder_.finish();
  }

 private:
  const std::vector<MapHandle>& row_layers(const MapSet& maps) {
    const auto [entry, is_new] = row_layers_.try_emplace(maps);
    if (!is_new) return entry->second;
    for (const HalfMap& layer : inverse_layers(maps, plan_.row_maps))
      entry->second.push_back(builder_.add_row_map(layer));
    return entry->second;
  }

  const std::vector<MapHandle>& column_layers(const MapSet& maps) {
    const auto [entry, is_new] = column_layers_.try_emplace(maps);
    if (!is_new) return entry->second;
    for (const HalfMap& layer : inverse_layers(maps, plan_.column_maps))
      entry->second.push_back(builder_.add_column_map(layer));
    return entry->second;
  }

  RowTerms row_terms(const Block& block) {
    const RowTerms& terms = block.in_row;
    const auto [entry, is_new] = row_terms_.try_emplace(terms.column_diagonal);
    if (!is_new) return entry->second;
    MapSet neighbours{{}, block.columns, block.columns};
    for (int slot = 0; slot < terms.neighbour_slots; ++slot)
      neighbours.offsets.push_back(terms.neighbours + slot * block.columns);
    return entry->second = builder_.add_row_terms(inverse_layers(neighbours, plan_.column_maps),
                                                  diagonal(terms.column_diagonal, block.columns));
  }

  int row_diagonal(const Block& block) {
    const auto [entry, is_new] = row_diagonals_.try_emplace(block.row_diagonal);
    if (is_new) entry->second = builder_.add_diagonal(diagonal(block.row_diagonal, block.rows));
    return entry->second;
  }

  std::vector<double> diagonal(int offset, int size) const {
    return {plan_.diagonals.begin() + offset, plan_.diagonals.begin() + offset + size};
  }

  const BlockedPlan& plan_;
  PlanBuilder builder_;
  std::map<MapSet, std::vector<MapHandle>> row_layers_;
  std::map<MapSet, std::vector<MapHandle>> column_layers_;
  std::map<int, RowTerms> row_terms_;
  std::map<int, int> row_diagonals_;
};

}  // namespace

BlockedPlan transposed(const BlockedPlan& plan) { return Transposer(plan).build(); }

}  // namespace robin
