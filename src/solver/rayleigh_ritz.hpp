// The last stage of a solve: levels from an invariant subspace, each checked against the operator.
#pragma once

#include "solver/accuracy.hpp"
#include "solver/stoppable.hpp"

namespace robin {

struct CheckedSolution {
  Solution solution;
  double shortfall;  // the largest residual, in units of the one that was aimed at
};

/// The first `count` vectors of the problem's room are orthonormal, and the next two are scratch.
/// `outer_condition` is as in `ConditionWatch`. Those vectors stay as they are.
CheckedSolution rayleigh_ritz(const Problem& problem, int count, double outer_condition,
                              const Poll& poll);

}  // namespace robin
