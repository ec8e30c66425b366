// The limit of a coupling β(N), from the data alone (docs/logarithms.md).
#pragma once

#include "conformal/extrapolate.hpp"

namespace robin {

/// The corrections to β(N) go as N^−(i + 2jθ). The data disfavour slower ones (docs/accuracy.md),
/// and 2θ is the exponent of the leading irrelevant field in the bulk.
inline Corrections coupling_corrections(Real lambda) {
  Corrections corrections = corrections_at(lambda);
  corrections.theta *= 2;
  return corrections;
}

/// Those that the series of a coupling may have, up to this size.
std::vector<Shape> coupling_shapes(int largest_size);

/// log |β(N)|, for the largest sizes, as far down as β(N) keeps its sign.
std::vector<Sample> logarithms_of(std::span<const Sample> couplings);

/// Empty if there are too few samples. It is resolved if it is good to a tenth of itself.
std::optional<Limit> extrapolate_coupling(std::span<const Sample> couplings, Real lambda);

}  // namespace robin
