// Rigorous bounds on the spectrum of H, from its spin form.
#pragma once

#include "kernels/spin_terms.hpp"
#include "solver/problem.hpp"

namespace robin {

Interval spectrum_bounds(const SpinTerms& terms);

}  // namespace robin
