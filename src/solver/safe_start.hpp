// A caller's guess of an eigenvector, made safe to start from.
#pragma once

#include "solver/problem.hpp"

namespace robin {

/// Gives the guess unit length and adds a little noise. Without the noise, a guess that is the
/// eigenvector of an excited level would pass every test as the ground state.
std::vector<double> safe_start(std::vector<double> guess, const Problem& problem);

}  // namespace robin
