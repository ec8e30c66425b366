// Collects the tables of a BlockedPlan. Knows no physics.
#pragma once

#include <optional>
#include <vector>

#include "kernels/plan/plan.hpp"

namespace robin {

/// The image of each state of a half chain; kNoRow where there is none.
struct HalfMap : std::vector<int> {
  using vector::vector;
  std::vector<double> weights{};  // of each image, if they are not all 1; only for columns
};

/// A stored map; empty if it has no image at all.
using MapHandle = std::optional<int>;

class PlanBuilder {
 public:
  explicit PlanBuilder(double neighbour_weight) { plan_.neighbour_weight = neighbour_weight; }

  MapHandle add_row_map(const HalfMap& map);
  MapHandle add_column_map(const HalfMap& map);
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
  void set_weight(std::size_t entry, double weight);

  BlockedPlan plan_;
};

}  // namespace robin
