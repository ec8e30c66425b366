#include "kernels/plan/plan_builder.hpp"

#include <algorithm>
#include <climits>

#include "robin/errors.hpp"

namespace robin {
namespace {

/// Where `count` more entries will start.
template <class Entry>
int next_offset(const std::vector<Entry>& pool, std::size_t count) {
  if (pool.size() + count > INT_MAX)
    throw OutOfMemory("N", "the tables of this operator are too large", "take a smaller N");
  return static_cast<int>(pool.size());
}

bool is_empty(const HalfMap& map) {
  return std::ranges::all_of(map, [](int image) { return image == kNoRow; });
}

bool is_identity(const HalfMap& map) {
  int kept = 0;
  while (kept < std::ssize(map) && map[kept] == kept) ++kept;
  return kept == std::ssize(map) && map.weights.empty();
}

}  // namespace

MapHandle PlanBuilder::add_row_map(const HalfMap& map) {
  if (is_empty(map)) return std::nullopt;
  if (is_identity(map)) return kIdentity;
  const int offset = next_offset(plan_.row_maps, map.size());
  plan_.row_maps.insert(plan_.row_maps.end(), map.begin(), map.end());
  return StoredMap{offset};
}

MapHandle PlanBuilder::add_column_maps(std::span<const HalfMap> maps) {
  if (std::ranges::all_of(maps, is_empty)) return std::nullopt;
  return maps.size() == 1 && is_identity(maps[0]) ? kIdentity : pack(maps);
}

StoredMap PlanBuilder::pack(std::span<const HalfMap> maps) {
  const std::size_t columns = maps.empty() ? 0 : maps[0].size();
  std::vector<Column>& pool = plan_.column_maps;
  StoredMap stored{next_offset(pool, maps.size() * columns), 0};
  for (std::size_t column = 0; column < columns; ++column) {
    std::size_t entry = stored.offset + column;
    for (const HalfMap& map : maps) {
      if (map[column] == kNoRow) continue;
      if (entry >= pool.size()) {
        pool.insert(pool.end(), columns, kNoColumn);
        ++stored.layers;
      }
      pool[entry] = static_cast<Column>(map[column]);
      if (!map.weights.empty()) {
        plan_.column_weights.resize(pool.size(), 1);
        plan_.column_weights[entry] = map.weights[column];
      }
      entry += columns;
    }
  }
  return stored;
}

int PlanBuilder::add_diagonal(const std::vector<double>& diagonal) {
  const int offset = next_offset(plan_.diagonals, diagonal.size());
  plan_.diagonals.insert(plan_.diagonals.end(), diagonal.begin(), diagonal.end());
  return offset;
}

RowTerms PlanBuilder::add_row_terms(const std::vector<HalfMap>& bonds,
                                    const std::vector<double>& diagonal) {
  const StoredMap neighbours = pack(bonds);
  return {neighbours.offset, neighbours.layers, add_diagonal(diagonal)};
}

void PlanBuilder::begin_block(int rows, int columns, RowTerms in_row, int row_diagonal) {
  plan_.blocks.push_back({plan_.size, rows, columns, in_row, row_diagonal,
                          static_cast<int>(plan_.couplings.size()), 0});
  plan_.size += Index{rows} * columns;
}

void PlanBuilder::couple(Index source, int source_columns, MapHandle rows, MapHandle columns,
                         double weight) {
  if (!rows || !columns || weight == 0) return;
  plan_.couplings.push_back(
      {source, weight, source_columns, rows->offset, columns->offset, columns->layers});
  ++plan_.blocks.back().couplings;
}

BlockedPlan PlanBuilder::finish(std::optional<Index> input_size) {
  if (!plan_.column_weights.empty()) plan_.column_weights.resize(plan_.column_maps.size(), 1);
  plan_.square = !input_size;
  plan_.input_size = input_size.value_or(plan_.size);
  return std::move(plan_);
}

}  // namespace robin
