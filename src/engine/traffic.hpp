// What the worst rank would hold and exchange, counted from the real plans without any vector.
#pragma once

#include "kernels/backend.hpp"
#include "model/chain.hpp"
#include "robin/results.hpp"

namespace robin {

/// Both throw OutOfMemory if this machine has no room for the tables.
RankLoad hamiltonian_load(const Chain& chain, int nodes, Engine engine, VectorSide side,
                          const Capacity& capacity);
RankLoad transfer_load(const Chain& chain, int nodes, const Capacity& capacity);

}  // namespace robin
