// The operator that a MatrixJob names.
#pragma once

#include "model/virasoro.hpp"
#include "robin/operators.hpp"

namespace robin {

/// Of any kind but D(u). Every other is a sum of generators, with more only for a Virasoro mode.
LatticeMode operator_named(const MatrixJob& job, const Chain& chain);

}  // namespace robin
