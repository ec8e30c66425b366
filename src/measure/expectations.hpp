// The generators between paired eigenvectors, computed on the back end that holds those.
#pragma once

#include "model/chain.hpp"
#include "vectors/eigenvectors.hpp"

namespace robin {

/// For each level that was found.
std::vector<Expectations> expectations_of(const Chain& chain, const PairedVectors& pair);

}  // namespace robin
