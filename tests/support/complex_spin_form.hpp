// Two Robin edges as a chain of spins with complex boundary terms (docs/physics.md). It shares no
// rule with the link form.
#pragma once

#include <complex>
#include <vector>

#include "robin/types.hpp"

namespace robin::test {

/// All the levels, by ascending real part.
std::vector<std::complex<double>> complex_spin_levels(const Sector& sector, int nodes);

}  // namespace robin::test
