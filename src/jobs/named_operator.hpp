// The operator that a MatrixJob names.
#pragma once

#include "model/virasoro.hpp"
#include "robin/operators.hpp"

namespace robin {

/// With the job's couplings, which only H takes.
Chain chain_of(const MatrixJob& job);

/// On link states, of any kind but D(u). It is a sum of generators, with more only for a Virasoro
/// mode.
LatticeMode operator_named(const MatrixJob& job, const Chain& chain);

}  // namespace robin
