// The ground state alone, where its roots are known to be real but for at most one. That is far
// quicker than complex roots, and has extended precision.
#pragma once

#include "model/bethe_chain.hpp"
#include "robin/types.hpp"
#include "solver/levels.hpp"

namespace robin {

/// Empty if the pattern of the roots is not known, or if they are not where it puts them.
std::optional<Eigenvalues> ground_state_of_real_roots(const BetheChain& chain,
                                                      const Options& options);

}  // namespace robin
