// The spin form as the Bethe ansatz takes it (docs/bethe.md).
#pragma once

#include "model/spin_chain.hpp"

namespace robin {

/// Its roots count particles or holes, whichever keeps the ground state's roots finite.
struct BetheChain {
  explicit BetheChain(const SpinChain& chain)
      : nodes(chain.nodes),
        roots(chain.ones),
        lambda(chain.lambda),
        y1(mod_pi(chain.x1)),
        y2(mod_pi(-chain.x2)) {
    if ((kPi - lambda) * (nodes - 2 * roots) + kPi - y1 - y2 >= 0) return;
    roots = nodes - roots;
    y1 = kPi - y1;
    y2 = kPi - y2;
    // From the angles as the roots see them, since near a pole a bound root cancels most of it.
    constant = std::sin(lambda) * (1 / std::tan(y1) + 1 / std::tan(y2));
  }

  int nodes;
  int roots;  // M
  Real lambda;
  Real y1;  // the angles of the two fields, from 0 to π
  Real y2;
  Real constant = 0;  // of the energy
};

}  // namespace robin
