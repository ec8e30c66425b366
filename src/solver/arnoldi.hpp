// The lowest levels of any operator: a search by Arnoldi's method, in floats where they serve, and
// a check in doubles.
#pragma once

#include "solver/problem.hpp"
#include "solver/solution.hpp"

namespace robin {

/// How many vectors a solve needs at least, and how many it can use.
struct Room {
  Index least;
  Index best;
  bool dense;  // the sector is so small that its whole matrix is diagonalised
};

/// In vectors of doubles.
Room arnoldi_room(Index dimension, int levels);

/// A search for several levels needs so many vectors besides theirs.
inline constexpr int kLeastFreeVectors = 8;
/// A ground state with bounds can do with this many, by the power method or in floats.
inline constexpr int kFewestVectors = 3;
/// More are no faster in floats.
inline constexpr int kBestVectorsForFloats = 4;
/// For a ground state with `Goal::wants_gap`. Fewer would take a filter of higher degree, and so
/// more steps.
inline constexpr int kVectorsForGap = 5;

/// A room that holds the whole matrix and two more vectors makes it a dense solve.
Solution arnoldi(const Problem& problem);

}  // namespace robin
