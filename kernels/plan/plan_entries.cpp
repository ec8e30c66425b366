#include "kernels/plan/plan_entries.hpp"

#include <algorithm>
#include <map>

namespace robin {
namespace {

/// How many states have an image, for the maps in one pool.
template <class Entry>
class ImageCounts {
 public:
  explicit ImageCounts(const std::vector<Entry>& pool) : pool_(pool) {}

  Index operator()(int map, int states) {
    if (map == kIdentityMap) return states;
    const auto [count, is_new] = known_.try_emplace({map, states}, states);
    const auto first = pool_.begin() + map;
    if (is_new) count->second -= std::count(first, first + states, static_cast<Entry>(kNoRow));
    return count->second;
  }

 private:
  const std::vector<Entry>& pool_;
  std::map<std::pair<int, int>, Index> known_;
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
  for (int slot = 0; slot < in_row.neighbour_slots; ++slot) {
    const Column from = plan.column_maps[in_row.neighbours + slot * block.columns + column];
    if (from != kNoColumn) visit(component - column + from, plan.neighbour_weight);
  }
  for (int c = block.first_coupling; c < block.first_coupling + block.couplings; ++c) {
    const BlockCoupling& term = plan.couplings[c];
    const int from_row = image_of(term, plan.row_maps.data(), row);
    const int from =
        term.column_map == kIdentityMap ? column : plan.column_maps[term.column_map + column];
    if (from_row != kNoRow && from != kNoColumn)
      visit(term.source + Index{from_row} * term.source_columns + from, term.weight);
  }
}

EntrySum sum_of_entries(const BlockedPlan& plan) {
  ImageCounts rows(plan.row_maps);
  ImageCounts columns(plan.column_maps);
  EntrySum sum;
  for (const Block& block : plan.blocks) {
    const RowTerms& in_row = block.in_row;
    for (int row = 0; row < block.rows; ++row)
      sum.add(plan.diagonals[block.row_diagonal + row], block.columns);
    for (int column = 0; column < block.columns; ++column)
      sum.add(plan.diagonals[in_row.column_diagonal + column], block.rows);
    sum.add(plan.neighbour_weight,
            block.rows * columns(in_row.neighbours, in_row.neighbour_slots * block.columns));
    for (int c = block.first_coupling; c < block.first_coupling + block.couplings; ++c) {
      const BlockCoupling& term = plan.couplings[c];
      sum.add(term.weight,
              rows(term.row_map, block.rows) * columns(term.column_map, block.columns));
    }
  }
  return sum;
}

}  // namespace robin
