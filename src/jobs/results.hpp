// From the engines' and the extrapolation's own types to the public ones.
#pragma once

#include "conformal/sequence.hpp"
#include "robin/weights.hpp"

namespace robin {

/// Where the levels of a sequence came from, which decides the advice.
enum class Origin { kEngine, kLinkStates, kCaller };

/// With at most `levels` levels.
SizeResult size_result(const Boundary& boundary, const SolvedSize& size, int levels);

/// The sector may be singular.
SequenceResult sequence_result(const Sector& sector, const Sequence& sequence,
                               const Options& options, Origin origin);

/// Warns of each size that is unconverged, and once of all that are ill-conditioned.
void warn_of_doubts(const Boundary& boundary, std::span<const SolvedSize> sizes,
                    const Options& options, Origin origin);

}  // namespace robin
