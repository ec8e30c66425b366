// One round of the refinement of a ground state x, in floats. Its rounding is relative to the
// residual r = Ax − θx, and so does no harm.
#pragma once

#include "solver/float_search.hpp"

namespace robin {

struct Round {
  const Problem& problem;
  Approximation& approximation;  // has θ, and the length of r for a unit x
  Vector x;
  double length;    // of x
  Vector residual;  // in the second vector of `spare`
  VectorSet spare;  // doubles
  double target;    // of the last residual
  std::function<void()> poll;
  /// In its place, in a round of roots: after so many steps, with the vector that they have made.
  /// That is the second vector of floats in `spare`, and those after it may be overwritten.
  std::function<void(int, Vector)> poll_within;
};

/// By a few steps of Arnoldi's method. Returns false if the level does not stand out any more.
bool correct_by_arnoldi(const Round& round);

/// Makes x of noise and the first roots of the approximation's sequence. It needs no residual.
void start_by_roots(const Round& round);

/// By the next roots of the approximation's sequence.
void correct_by_roots(const Round& round);

}  // namespace robin
