// The levels of one spectrum that are not in another, which it contains.
#pragma once

#include "solver/levels.hpp"

namespace robin {

/// The beginning of a spectrum.
struct LowestLevels {
  std::vector<Eigenvalue> levels;  // ascending, with none left out
  bool is_all = false;             // the spectrum has no more
};

/// Its lowest levels with none left out, as far as both lists reach. Empty if a removed level has
/// no partner in `whole`, though that reaches past it.
std::optional<std::vector<Eigenvalue>> difference_of(const LowestLevels& whole,
                                                     const LowestLevels& removed);

}  // namespace robin
