// The last stage of a solve: levels from an invariant subspace, each checked against the operator.
#pragma once

#include "solver/accuracy.hpp"
#include "solver/stoppable.hpp"

namespace robin {

/// So many levels after the wanted ones are checked too: they may be the last one's Jordan
/// partners.
inline constexpr int kPartners = 3;

/// The factor by which the rest of the spectrum raises the condition number of one level.
struct OuterShare {
  Complex value;
  double factor;
};

/// How oblique the rest of the spectrum stands to a subspace.
struct OuterCondition {
  double of_all = 1;                        // as a search estimates it, in `ConditionWatch`
  std::span<const OuterShare> of_levels{};  // as a whole matrix shows it
};

struct CheckedSolution {
  Solution solution;
  double shortfall;  // the largest residual, in units of the one that was aimed at
};

/// The first `count` vectors of the problem's room are orthonormal, and the next two are scratch.
/// Those vectors stay as they are.
CheckedSolution rayleigh_ritz(const Problem& problem, int count, OuterCondition outer,
                              const Poll& poll);

}  // namespace robin
