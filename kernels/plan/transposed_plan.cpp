// A map of half chains sends many states to one, so its inverse is several maps: the first gives
// each state its first preimage, and so on. A coupling turns into one for each such layer of
// rows, with all the layers of columns.
#include "kernels/plan/transposed_plan.hpp"

#include <map>
#include <tuple>

#include "kernels/parallel.hpp"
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
std::vector<HalfMap> inverse_layers(const MapSet& maps, const std::vector<Entry>& pool,
                                    std::span<const double> weights) {
  std::vector<HalfMap> layers;
  std::vector<std::size_t> preimages(maps.images);
  for (const int offset : maps.offsets) {
    for (int state = 0; state < maps.states; ++state) {
      if (offset != kIdentityMap && pool[offset + state] == static_cast<Entry>(kNoRow)) continue;
      const int image = offset == kIdentityMap ? state : pool[offset + state];
      const std::size_t layer = preimages[image]++;
      if (layer == layers.size()) layers.emplace_back(maps.images, kNoRow);
      layers[layer][image] = state;
      if (offset == kIdentityMap || weights.empty()) continue;
      layers[layer].weights.resize(maps.images, 1);
      layers[layer].weights[image] = weights[offset + state];
    }
  }
  return layers;
}

/// For each set of maps, its inverse: layer by layer for rows, and whole for columns.
using Inverses = std::map<MapSet, std::vector<MapHandle>>;

class Transposer {
 public:
  Transposer(const BlockedPlan& plan, int threads)
      : plan_(plan), threads_(threads), builder_(plan.neighbour_weight) {}

  BlockedPlan build() {
    Inverses of_rows;
    Inverses of_columns;
    std::map<Index, std::vector<InvertedTerm>> terms;
    auto all_readers = readers();
    for (const Block& block : plan_.blocks) {
      for (const auto& [reader, column_maps] : all_readers[block.base]) {
        const auto& [source, weight, is_mapped, row_maps] = reader;
        terms[block.base].push_back({source, weight, &of_rows[{row_maps, source->rows, block.rows}],
                                     &of_columns[{column_maps, source->columns, block.columns}]});
      }
    }
    invert(of_rows, plan_.row_maps, {}, [&](const auto& layers, std::vector<MapHandle>& stored) {
      for (const HalfMap& layer : layers) stored.push_back(builder_.add_row_map(layer));
    });
    invert(of_columns, plan_.column_maps, plan_.column_weights,
           [&](const auto& layers, std::vector<MapHandle>& stored) {
             stored = {builder_.add_column_maps(layers)};
           });
    for (const Block& block : plan_.blocks) {
      builder_.begin_block(block.rows, block.columns, row_terms(block), row_diagonal(block));
      for (const InvertedTerm& term : terms[block.base]) {
        for (const MapHandle rows : *term.rows)
          builder_.couple(term.source->base, term.source->columns, rows, term.columns->front(),
                          term.weight);
      }
    }
    return builder_.finish();
  }

 private:
  /// A block that reads another: its weight, whether it maps the columns, and its maps of rows.
  using Reader = std::tuple<const Block*, double, bool, std::vector<int>>;

  /// For the base of each block, its readers and their maps of columns. Couplings that differ in
  /// only one of their maps share their layers, which are then fuller.
  std::map<Index, std::map<Reader, std::vector<int>>> readers() const {
    std::map<Index, std::map<Reader, std::vector<int>>> all;
    for (const Block& block : plan_.blocks) {
      std::map<std::tuple<Index, double, int, int>, std::vector<int>> row_maps;
      for (const BlockCoupling& term : plan_.couplings_of(block))
        row_maps[{term.source, term.weight, term.column_map, term.column_layers}].push_back(
            term.row_map);
      for (const auto& [term, rows] : row_maps) {
        const auto [source, weight, map, layers] = term;
        std::vector<int>& columns = all[source][{&block, weight, map != kIdentityMap, rows}];
        for (int layer = 0; layer < layers; ++layer) columns.push_back(map + layer * block.columns);
      }
    }
    return all;
  }

  struct InvertedTerm {
    const Block* source;
    double weight;
    const std::vector<MapHandle>* rows;
    const std::vector<MapHandle>* columns;
  };

  /// A few sets at a time, so that their layers take little memory before they are stored.
  template <class Entry, class Store>
  void invert(Inverses& inverses, const std::vector<Entry>& pool, std::span<const double> weights,
              Store store) {
    constexpr Index kImagesForEachThread = 1 << 17;
    for (auto next = inverses.begin(); next != inverses.end();) {
      std::vector<Inverses::iterator> batch;
      Index images = 0;
      for (; next != inverses.end() && images < threads_ * kImagesForEachThread; ++next) {
        batch.push_back(next);
        images += next->first.images;
      }
      std::vector<std::vector<HalfMap>> layers(batch.size());
      for_each_in_parallel(
          std::ssize(batch), images < kImagesForEachThread ? 1 : threads_,
          [&](Index i) { layers[i] = inverse_layers(batch[i]->first, pool, weights); });
      for (std::size_t i = 0; i < batch.size(); ++i) store(layers[i], batch[i]->second);
    }
  }

  RowTerms row_terms(const Block& block) {
    const RowTerms& terms = block.in_row;
    const auto [entry, is_new] = row_terms_.try_emplace(terms.column_diagonal);
    if (!is_new) return entry->second;
    MapSet neighbours{{}, block.columns, block.columns};
    for (int slot = 0; slot < terms.neighbour_slots; ++slot)
      neighbours.offsets.push_back(terms.neighbours + slot * block.columns);
    return entry->second = builder_.add_row_terms(
               inverse_layers(neighbours, plan_.column_maps, plan_.column_weights),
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
  int threads_;
  PlanBuilder builder_;
  std::map<int, RowTerms> row_terms_;
  std::map<int, int> row_diagonals_;
};

}  // namespace

BlockedPlan transposed(const BlockedPlan& plan, int threads) {
  return Transposer(plan, threads).build();
}

}  // namespace robin
