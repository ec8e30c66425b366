#include "kernels/plan/plan_entries.hpp"

#include <algorithm>
#include <map>

namespace robin {
namespace {

/// The sums of the weights of the images, for the maps in one pool.
template <class Entry>
class MapSums {
 public:
  MapSums(const std::vector<Entry>& pool, std::span<const double> weights)
      : pool_(pool), weights_(weights) {}

  EntrySum operator()(int map, int states) {
    const auto [sum, is_new] = known_.try_emplace({map, states});
    if (!is_new) return sum->second;
    if (map == kIdentityMap || weights_.empty()) {
      const auto first = pool_.begin() + std::max(0, map);
      sum->second.add(1, states - (map < 0 ? 0 : std::count(first, first + states, kAbsent)));
    } else {
      for (int i = map; i < map + states; ++i) sum->second.add(weights_[i], pool_[i] != kAbsent);
    }
    return sum->second;
  }

 private:
  static constexpr auto kAbsent = static_cast<Entry>(kNoRow);

  const std::vector<Entry>& pool_;
  std::span<const double> weights_;
  std::map<std::pair<int, int>, EntrySum> known_;
};

}  // namespace

void for_each_entry(const BlockedPlan& plan, Index component,
                    const std::function<void(Index, double)>& visit) {
  const Block& block =
      *std::prev(std::ranges::upper_bound(plan.blocks, component, {}, &Block::base));
  const auto row = static_cast<int>((component - block.base) / block.columns);
  const auto column = static_cast<int>((component - block.base) % block.columns);
  const RowTerms& in_row = block.in_row;
  visit(component, plan.diagonals[block.row_diagonal + row]);
  visit(component, plan.diagonals[in_row.column_diagonal + column]);
  const auto visit_mapped = [&](Index source, double weight, int map, int layers) {
    for (int entry = map + column; layers-- > 0; entry += block.columns) {
      if (const Column from = plan.column_maps[entry]; from != kNoColumn)
        visit(source + from, weight * plan.column_weight(entry));
    }
  };
  visit_mapped(component - column, plan.neighbour_weight, in_row.neighbours,
               in_row.neighbour_slots);
  for (const BlockCoupling& term : plan.couplings_of(block)) {
    const int from_row = image_of(term, plan.row_maps.data(), row);
    if (from_row == kNoRow) continue;
    const Index source = term.source + Index{from_row} * term.source_columns;
    if (term.column_map == kIdentityMap) {
      visit(source + column, term.weight);
    } else {
      visit_mapped(source, term.weight, term.column_map, term.column_layers);
    }
  }
}

EntrySum sum_of_entries(const BlockedPlan& plan) {
  MapSums rows(plan.row_maps, {});
  MapSums columns(plan.column_maps, plan.column_weights);
  EntrySum sum;
  const auto add_times = [&](long double factor, EntrySum part) {
    sum.value += factor * part.value;
    sum.magnitude += std::abs(factor) * part.magnitude;
  };
  for (const Block& block : plan.blocks) {
    const RowTerms& in_row = block.in_row;
    for (int row = 0; row < block.rows; ++row)
      sum.add(plan.diagonals[block.row_diagonal + row], block.columns);
    for (int column = 0; column < block.columns; ++column)
      sum.add(plan.diagonals[in_row.column_diagonal + column], block.rows);
    add_times(static_cast<long double>(plan.neighbour_weight) * block.rows,
              columns(in_row.neighbours, in_row.neighbour_slots * block.columns));
    for (const BlockCoupling& term : plan.couplings_of(block)) {
      add_times(term.weight * rows(term.row_map, block.rows).value,
                columns(term.column_map, term.column_layers * block.columns));
    }
  }
  return sum;
}

}  // namespace robin
