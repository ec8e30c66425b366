#include "kernels/plan/plan_builder.hpp"

#include <algorithm>
#include <climits>

#include "robin/errors.hpp"

namespace robin {
namespace {

static_assert(static_cast<Column>(kNoRow) == kNoColumn);

/// Where `count` more entries will start.
template <class Entry>
int next_offset(const std::vector<Entry>& pool, std::size_t count) {
  if (pool.size() + count > INT_MAX)
    throw OutOfMemory("N", "the tables of this operator are too large", "take a smaller N");
  return static_cast<int>(pool.size());
}

template <class Entry>
MapHandle append_map(const HalfMap& map, std::vector<Entry>& pool) {
  if (std::ranges::all_of(map, [](int image) { return image == kNoRow; })) return std::nullopt;
  int kept = 0;
  while (kept < std::ssize(map) && map[kept] == kept) ++kept;
  if (kept == std::ssize(map) && map.weights.empty()) return kIdentityMap;
  const int offset = next_offset(pool, map.size());
  pool.insert(pool.end(), map.begin(), map.end());
  return offset;
}

}  // namespace

MapHandle PlanBuilder::add_row_map(const HalfMap& map) { return append_map(map, plan_.row_maps); }

MapHandle PlanBuilder::add_column_map(const HalfMap& map) {
  const MapHandle offset = append_map(map, plan_.column_maps);
  for (std::size_t i = 0; offset && i < map.weights.size(); ++i)
    set_weight(*offset + i, map.weights[i]);
  return offset;
}

void PlanBuilder::set_weight(std::size_t entry, double weight) {
  plan_.column_weights.resize(plan_.column_maps.size(), 1);
  plan_.column_weights[entry] = weight;
}

int PlanBuilder::add_diagonal(const std::vector<double>& diagonal) {
  const int offset = next_offset(plan_.diagonals, diagonal.size());
  plan_.diagonals.insert(plan_.diagonals.end(), diagonal.begin(), diagonal.end());
  return offset;
}

RowTerms PlanBuilder::add_row_terms(const std::vector<HalfMap>& bonds,
                                    const std::vector<double>& diagonal) {
  const auto columns = static_cast<int>(diagonal.size());
  RowTerms terms{static_cast<int>(plan_.column_maps.size()), 0, add_diagonal(diagonal)};
  // Each column's images are packed into the first slots.
  for (int column = 0; column < columns; ++column) {
    int slot = 0;
    for (const HalfMap& bond : bonds) {
      if (bond[column] == kNoRow) continue;
      if (slot == terms.neighbour_slots) {
        plan_.column_maps.insert(plan_.column_maps.end(), columns, kNoColumn);
        ++terms.neighbour_slots;
      }
      const int entry = terms.neighbours + slot++ * columns + column;
      plan_.column_maps[entry] = static_cast<Column>(bond[column]);
      if (!bond.weights.empty()) set_weight(entry, bond.weights[column]);
    }
  }
  return terms;
}

void PlanBuilder::begin_block(int rows, int columns, RowTerms in_row, int row_diagonal) {
  plan_.blocks.push_back({plan_.size, rows, columns, in_row, row_diagonal,
                          static_cast<int>(plan_.couplings.size()), 0});
  plan_.size += Index{rows} * columns;
}

void PlanBuilder::couple(Index source, int source_columns, MapHandle rows, MapHandle columns,
                         double weight) {
  if (!rows || !columns || weight == 0) return;
  plan_.couplings.push_back({source, weight, source_columns, *rows, *columns});
  ++plan_.blocks.back().couplings;
}

BlockedPlan PlanBuilder::finish(std::optional<Index> input_size) {
  if (!plan_.column_weights.empty()) plan_.column_weights.resize(plan_.column_maps.size(), 1);
  plan_.square = !input_size;
  plan_.input_size = input_size.value_or(plan_.size);
  return std::move(plan_);
}

}  // namespace robin
