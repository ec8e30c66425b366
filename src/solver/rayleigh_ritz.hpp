// The last stage of a solve: levels from an invariant subspace, each checked against the operator.
#pragma once

#include "solver/accuracy.hpp"

namespace robin {

class RayleighRitz {
 public:
  /// The first `count` vectors of `room` are orthonormal and the next two are scratch.
  /// `outer_condition` is as in `with_errors`.
  RayleighRitz(const Problem& problem, Basis room, int count, double outer_condition);

  const Eigenvalues& result() const { return result_; }
  /// The largest residual, in units of the one that was aimed at.
  double shortfall() const { return shortfall_; }
  void emit_vectors();

 private:
  Vector ritz_vector(int level);
  CheckedLevel check(int level);

  const Problem& problem_;
  Basis room_;
  int count_;
  EigenSystem system_;
  Eigenvalues result_;
  double shortfall_ = 0;
};

}  // namespace robin
