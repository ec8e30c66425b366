// A link state with its seam put back, as the paper draws it.
#pragma once

#include "kernels/word.hpp"
#include "model/boundary.hpp"
#include "robin/operators.hpp"

namespace robin {

LinkState link_state(const Boundary& boundary, int nodes, Word word);

}  // namespace robin
