// The sectors that the settings name: one for a single job, many for a scan.
#pragma once

#include "io/settings.hpp"
#include "model/chain.hpp"

namespace robin {

struct GridPoint {
  Sector sector;
  std::vector<Parity> parities;  // none if --parity and --r disagree
};

/// Points are made on demand, so a grid takes the memory of its axes alone.
class Grid {
 public:
  /// Throws InvalidInput for any value out of range, or too many points.
  explicit Grid(const Settings& settings);

  std::int64_t size() const { return size_; }
  GridPoint operator[](std::int64_t index) const;

 private:
  std::vector<double> lambdas_;
  std::vector<double> xis_;     // empty for the default
  std::vector<double> alphas_;  // empty for the default
  std::optional<std::pair<double, double>> fugacities_;
  std::vector<int> widths_;  // w, or r
  bool by_kac_label_;
  std::vector<int> defects_;
  std::vector<Parity> parities_;
  std::int64_t size_ = 0;
};

/// From --lambda or --model; empty if there is neither.
std::vector<double> read_lambdas(const Settings& settings);

/// --N, which must agree with the parity that --r fixes.
int read_size(const Settings& settings, const GridPoint& point);

/// The only point of a job that is no scan.
GridPoint single_point(const Settings& settings);

}  // namespace robin
