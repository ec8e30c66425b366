// A ground state from six digits to all of them, by corrections that are found in floats.
#pragma once

#include "solver/lead.hpp"

namespace robin {

/// Each round takes the residual in doubles, and runs a few Arnoldi steps from it in floats, whose
/// rounding is then relative to that residual. Returns nothing if the rounds stop gaining.
std::optional<Eigenvalues> refine(const Problem& problem, Basis room, Lead& lead);

}  // namespace robin
