// A sector at one size, as the Bethe ansatz takes it (docs/bethe.md).
#pragma once

#include <numeric>
#include <vector>

#include "model/spin_chain.hpp"

namespace robin {

/// The equations have a boundary factor for each angle y, and each Robin edge has two of those. A
/// free edge has y = ±i∞, whose factors cancel.
struct BetheChain {
  BetheChain(int node_count, int root_count, Real crossing)
      : nodes(node_count), roots(root_count), lambda(crossing) {}

  /// Its roots count particles or holes, whichever keeps the ground state's roots finite.
  explicit BetheChain(const SpinChain& chain) : BetheChain(chain.nodes, chain.ones, chain.lambda) {
    const bool has_holes =
        (kPi - lambda) * (nodes - 2 * roots) + kPi - mod_pi(chain.x1) - mod_pi(-chain.x2) < 0;
    if (has_holes) roots = nodes - roots;
    add_edge(chain.x1, chain.x2, has_holes);
  }

  void add_edge(Real x1, Real x2, bool is_flipped) {
    Real cotangents = 0;
    for (const Real angle : {mod_pi(x1), mod_pi(-x2)})
      cotangents += 1 / std::tan(y.emplace_back(is_flipped ? kPi - angle : angle));
    // From the angles as the roots see them, since near a pole a bound root cancels most of it.
    if (is_flipped) constant += std::sin(lambda) * cotangents;
  }

  Real sum_of_angles() const { return std::accumulate(y.begin(), y.end(), Real{0}); }
  /// Of the free fermions at λ = π/2.
  int modes() const { return nodes + static_cast<int>(y.size()) / 2 - 1; }
  /// Whether there are more states than ways to put the roots into those modes.
  bool has_further_towers() const { return modes() > nodes && roots >= 2; }

  int nodes;
  int roots;  // M
  Real lambda;
  std::vector<Real> y;  // from 0 to π
  Real constant = 0;    // of the energy
};

}  // namespace robin
