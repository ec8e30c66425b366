// A sector with couplings of the user's own (docs/own-couplings.md).
#pragma once

#include "model/boundary.hpp"

namespace robin {

/// With its angles checked. Bonds that are all 1 leave the sector as it is, and so integrable.
std::shared_ptr<const Boundary> with_couplings(const Sector& sector, int nodes,
                                               const OwnCouplings& couplings);

/// " bonds=1,0.5 edge-coupling=2", to follow `model_key`. Empty for the sector itself.
std::string couplings_key(const Boundary& boundary, int nodes);

}  // namespace robin
