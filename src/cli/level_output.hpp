// The levels at one size, in each format.
#pragma once

#include "cli/result.hpp"

namespace robin::cli {

/// What was computed at each size.
enum class Quantity { kEnergy, kTransfer };

/// To as many digits as its error allows, and marked if it has not converged.
std::string level_text(const Eigenvalue& level, Quantity quantity, int decimals);

/// Adds the values, `errors` and `converged` for the first `count` levels.
void add_levels(Json& json, const Eigenvalues& found, int count, Quantity quantity);

void add_size(Result& result, const Seam& seam, int nodes);

/// The whole answer of `spectrum`, or of `transfer` at one size.
void add_spectrum(Result& result, const Eigenvalues& found, Quantity quantity);

}  // namespace robin::cli
