// The way of a state through complex couplings (docs/bethe.md): from free fermions to a waypoint
// just beside the chain, and from there to its energy. No pattern of the roots has to be known.
//
// A `Partition` names the state. At λ = π/2, the highest fermion is raised by its first part, the
// next by the second, and so on. The sum of the parts is the state's grade.
#pragma once

#include "bethe/continuation.hpp"
#include "model/bethe_chain.hpp"
#include "model/partitions.hpp"

namespace robin {

/// There are so many routes. They end at one waypoint, but may permute the states on their way.
inline constexpr int kRoutes = 8;

/// The routes, from those that bend most, and on alternate sides.
inline constexpr std::array<int, kRoutes> kRoutesByBend{7, 5, 3, 1, 4, 0, 2, 6};

/// In place of a partition: the lowest state of the second tower, if the chain has further ones.
inline const Partition kSecondTower{0};

/// The state at the waypoint. Empty if its roots were lost, or if the partition does not fit.
std::optional<Continuation> follow_route(const BetheChain& chain, const Partition& partition,
                                         int route, const Poll& poll);

struct BetheEnergy {
  Real value = 0;
  double error = 0;
  /// With the offset from the chain in units of the waypoint's: the energy's term in the offset,
  /// and a bound on one in its inverse, which only an extrapolation can have missed.
  double slope = 0;
  double inverse_term = 0;

  /// What is to be added to `error` because of another level. Two levels that repel go as
  /// ±√(gap² + (slope · offset)²), and an extrapolation from larger offsets misses the gap.
  double repulsion_from(const BetheEnergy& other) const;
};

/// The energy on the chain itself, of a state at the waypoint. Empty if its roots were lost.
std::optional<BetheEnergy> energy_on_chain(const BetheChain& chain, const Continuation& state);

/// The energy to about 1e-6, from one route and with no checks.
std::optional<double> rough_energy(const BetheChain& chain, const Partition& partition);

}  // namespace robin
