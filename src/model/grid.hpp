// The sectors of a grid: one for a single job, many for a scan.
#pragma once

#include "model/chain.hpp"
#include "model/parameters.hpp"
#include "robin/sectors.hpp"

namespace robin {

/// Points are made on demand, so a grid takes the memory of its axes alone.
class GridPoints {
 public:
  /// Throws InvalidInput for an unknown name, a value of the wrong kind, or too many points.
  explicit GridPoints(SectorGrid grid);

  std::int64_t size() const { return size_; }
  /// Throws InvalidInput for some values out of range, and `Chain` does for the others. There are
  /// no parities if r or the boundary allows none of those asked for, or if the point
  /// repeats an earlier one.
  NamedSector operator[](std::int64_t index) const;
  /// The point as it could be typed, by the names that the grid has.
  Message arguments(std::int64_t index) const;

 private:
  /// By the names that the grid has.
  std::map<std::string, double> values_at(std::int64_t index) const;
  void drop_idle_axes(const std::map<std::string, double>& values, NamedSector& point) const;

  SectorGrid grid_;
  std::vector<std::string> axes_;  // the slowest first
  std::int64_t size_ = 0;
};

/// Throws InvalidInput for an unknown name, a value of the wrong kind, or two names of one thing.
void check_names(const SectorGrid& grid);

/// Throws InvalidInput if the point was named by labels that it does not have.
void check_kac_label(const NamedSector& point, const Chain& chain, Parity parity);

/// Whether this sequence has one of the grid's values, for each name that the grid has. Throws
/// SingularCoupling if it has, but H does not exist.
bool is_selected(const SectorGrid& grid, const Sector& sector, Parity parity);

}  // namespace robin
