// Where the nodes lead in each level, from sums that are taken on the back end.
#pragma once

#include "vectors/eigenvectors.hpp"

namespace robin {

/// For each level that was found.
std::vector<Connectivity> connectivity_of(const PairedVectors& pair, bool has_left_edge);

}  // namespace robin
