// The sectors that the settings name: one for a single job, many for a scan.
#pragma once

#include "io/settings.hpp"
#include "model/chain.hpp"

namespace robin {

struct GridPoint {
  Sector sector;
  std::vector<Parity> parities;  // none if --parity and --r disagree
  std::optional<int> r{};        // if the point was named by it
};

/// Points are made on demand, so a grid takes the memory of its axes alone.
class Grid {
 public:
  /// Throws InvalidInput for a value that cannot be read, or too many points.
  explicit Grid(const Settings& settings);

  std::int64_t size() const { return size_; }
  /// Throws InvalidInput for some values out of range, and `Chain` does for the others.
  GridPoint operator[](std::int64_t index) const;
  /// The point as it could be typed: "--lambda 0.9pi --r 7 --d 0".
  std::string arguments(std::int64_t index) const;

 private:
  /// With r in place of w and s in place of d, where the grid has those.
  Sector labels(std::int64_t index) const;

  std::vector<double> lambdas_;
  std::vector<double> xis_;     // empty for the default
  std::vector<double> alphas_;  // empty for the default
  std::optional<std::pair<double, double>> fugacities_;
  std::vector<int> widths_;  // w, or r
  bool by_kac_label_;
  std::vector<int> defects_;  // d, or s
  bool by_s_;
  std::vector<Parity> parities_;
  std::int64_t size_ = 0;
};

/// Throws InvalidInput if the point was named by an r that it does not have.
void check_kac_label(const GridPoint& point, const Chain& chain, Parity parity);

/// From --lambda or --model; empty if there is neither.
std::vector<double> read_lambdas(const Settings& settings);

/// --N, which must agree with the parity that --r fixes.
int read_size(const Settings& settings, const GridPoint& point);

/// The only point of a job that is no scan.
GridPoint single_point(const Settings& settings);

}  // namespace robin
