// The three relations of an eigenbasis, by the rule for single words, which shares nothing with the
// plans.
#pragma once

#include "robin/robin.hpp"

namespace robin::test {

/// The largest error of an entry, in those relations that the sides of the result allow.
double relation_error(const SpectrumJob& job, const Eigenbasis& basis);

/// Expects the relations to hold to 1e-6, and the block to have the result's levels and cells.
void expect_eigenbasis(const SpectrumJob& job, const SpectrumResult& result);

/// Solves, with the hardware that `machine` has, and expects that.
SpectrumResult checked_eigenbasis(const Sector& sector, int nodes, int levels,
                                  VectorSide side = VectorSide::kBoth,
                                  const Machine* machine = nullptr);

}  // namespace robin::test
