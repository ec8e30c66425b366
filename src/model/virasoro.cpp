#include "model/virasoro.hpp"

#include <fmt/format.h>

#include "model/energies.hpp"
#include "model/kac.hpp"
#include "model/terms.hpp"

namespace robin {
namespace {

/// sin(π top/bottom), with exact zeros so that they leave no entries in a matrix.
Real sine_of_fraction(int top, int bottom) {
  return top % bottom == 0 ? 0 : std::sin(kPi * top / bottom);
}

}  // namespace

LatticeMode lattice_mode(const Chain& chain, int nodes, int n) {
  require_words(chain.boundary(), nodes);
  if (n <= -nodes || n >= nodes) {
    throw InvalidInput("operator", fmt::format("there is no mode L{} on {} nodes", n, nodes),
                       "n runs from -(N - 1) to N - 1");
  }
  const Real scale = nodes / (kPi * chain.velocity());
  if (n == 0) {
    chain.require_boundary_energy();
    const Real shift =
        central_charge(chain.coupling()) / 24 - scale * exact_energies(chain).extensive(nodes);
    return {static_cast<double>(scale) * hamiltonian_sum(chain.boundary(), nodes),
            static_cast<double>(shift)};
  }
  const Real mean_bond = -bulk_energy(chain.lambda());
  LatticeMode mode;
  for (int j = 1; j < nodes; ++j) {
    const Real weight = -scale * sine_of_fraction(2 * n * j + nodes, 2 * nodes);  // cos(njπ/N)
    mode.sum = std::move(mode.sum) + static_cast<double>(weight) * bond_generator(j);
    mode.shift -= static_cast<double>(weight * mean_bond);
    if (j + 1 < nodes)
      mode.commutators.push_back(
          static_cast<double>(scale / chain.velocity() * sine_of_fraction(n * j, nodes)));
  }
  return mode;
}

}  // namespace robin
