// The back end over all ranks, each of which wraps the CPU's or CUDA's.
#pragma once

#include "mpi/leader.hpp"

namespace robin::mpi {

/// Throws what any rank's own back end throws, and the ranks can then try another. The back end
/// must not outlive the leader.
std::unique_ptr<Backend> make_backend(Leader& leader, const Open& hardware);

}  // namespace robin::mpi
