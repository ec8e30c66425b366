// What the worst rank would hold and exchange, counted from the real plans without any vector.
#pragma once

#include "kernels/backend.hpp"
#include "model/chain.hpp"

namespace robin {

/// In bytes, with vectors of doubles.
struct RankLoad {
  double vector = 0;
  double buffers = 0;
  double received = 0;  // in one product with the operator
  double sent = 0;
};

/// Both throw OutOfMemory if this machine has no room for the tables.
RankLoad hamiltonian_load(const Chain& chain, int nodes, Engine engine, const Capacity& capacity);
RankLoad transfer_load(const Chain& chain, int nodes, const Capacity& capacity);

}  // namespace robin
