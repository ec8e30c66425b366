// Krylov–Schur Arnoldi on a polynomial filter (docs/method.md). On a symmetric operator this is
// thick-restart Lanczos with full reorthogonalisation.
#pragma once

#include "solver/problem.hpp"

namespace robin {

/// How many vectors a solve needs at least, and how many it can use.
struct Room {
  Index least;
  Index best;
  bool dense;  // the sector is so small that its whole matrix is diagonalised
};

Room arnoldi_room(Index dimension, int levels);

Eigenvalues arnoldi(const Problem& problem);

}  // namespace robin
