// Ways to name sectors, and what follows from one at once.
#pragma once

#include <map>
#include <utility>

#include "robin/fraction.hpp"
#include "robin/types.hpp"

namespace robin {

/// λ = (p′ − p)π/p′, for the model LM(p, p′).
double crossing_parameter(int p, int p_prime);

/// Every combination of some values.
struct SectorGrid {
  /// By the names of the command line: "lambda", "w" or "r", "d" or "s", "xi", and "alpha" or one
  /// value each of "beta1" and "beta2"; for two edges, "left-w", "left-xi", "left-alpha",
  /// "beta12" and "left-links" (0 for even, 1 for odd). All but "lambda" have defaults.
  std::map<std::string, std::vector<double>> values;
  std::vector<Parity> parities{Parity::kEven, Parity::kOdd};
  std::optional<RightBoundary>
      boundary{};  ///< if absent, Robin; or any, where a grid chooses points
};

/// One point of a grid.
struct NamedSector {
  Sector sector;
  std::vector<Parity> parities;  ///< of those asked for, the ones that r and the boundary allow
  std::optional<double> r{};     ///< if the sector was named by it; whole, or a half
  double s = 1;                  ///< the label that went with it
};

/// The only point of a grid, checked: `sector_named({{{"lambda", {l}}, {"r", {1}}, {"s", {2}}}})`.
NamedSector sector_named(const SectorGrid& grid);

/// The conformal field theory at one λ.
struct Theory {
  double lambda = 0;
  double central_charge = 0;
  std::optional<std::pair<int, int>> model{};  ///< (p, p′), if λ/π is a simple fraction
  std::optional<Fraction> exact_central_charge{};
};

Theory theory_at(double lambda);

/// The number of link states; empty beyond 2⁶³.
std::optional<std::int64_t> count_states(const Sector& sector, int nodes);

}  // namespace robin
