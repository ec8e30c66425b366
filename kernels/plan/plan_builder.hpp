// Collects the tables of a BlockedPlan. Knows no physics.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "kernels/plan/plan.hpp"

namespace robin {

/// The image of each state of a half chain; kNoRow where there is none.
struct HalfMap : std::vector<int> {
  using vector::vector;
  std::vector<double> weights{};  // of each image, if they are not all 1; only for columns
};

struct StoredMap {
  int offset;
  int layers = 1;
};

/// Empty if the map has no image at all.
using MapHandle = std::optional<StoredMap>;

inline constexpr StoredMap kIdentity{kIdentityMap};

class PlanBuilder {
 public:
  explicit PlanBuilder(double neighbour_weight) { plan_.neighbour_weight = neighbour_weight; }

  MapHandle add_row_map(const HalfMap& map);
  MapHandle add_column_map(const HalfMap& map) { return add_column_maps({&map, 1}); }
  /// Their sum, as one map in layers.
  MapHandle add_column_maps(std::span<const HalfMap> maps);
  int add_diagonal(const std::vector<double>& diagonal);
  RowTerms add_row_terms(const std::vector<HalfMap>& bonds, const std::vector<double>& diagonal);

  /// Appends a block to the output. The couplings that follow belong to it.
  void begin_block(int rows, int columns, RowTerms in_row = {}, int row_diagonal = 0);
  void couple(Index source, int source_columns, MapHandle rows, MapHandle columns, double weight);
  /// Leaves the output before `base` unwritten.
  void skip_to(Index base) { plan_.size = base; }

  /// With an `input_size`, the plan is a map between two spaces, and has couplings only.
  BlockedPlan finish(std::optional<Index> input_size = std::nullopt);

 private:
  StoredMap pack(std::span<const HalfMap> maps);

  BlockedPlan plan_;
};

}  // namespace robin
