// The last stage of a solve: levels from an invariant subspace, each checked against the operator.
#pragma once

#include "solver/dense.hpp"
#include "solver/problem.hpp"

namespace robin {

class RayleighRitz {
 public:
  /// The first `count` vectors of `room` are orthonormal and the next two are scratch.
  /// `outer_condition` is how oblique the rest of the spectrum stands to their span.
  RayleighRitz(const Problem& problem, Basis room, int count, double outer_condition);

  const Eigenvalues& result() const { return result_; }
  /// The largest residual, in units of the one that was aimed at.
  double shortfall() const { return shortfall_; }
  void emit_vectors();

 private:
  Vector ritz_vector(int level);
  double refine(int level);
  void bound_symmetric_errors(std::span<const double> residuals);
  void estimate_errors(std::span<const double> disturbances, double radius);

  const Problem& problem_;
  Basis room_;
  int count_;
  EigenSystem system_;
  Eigenvalues result_;
  double shortfall_ = 0;
};

/// The largest modulus of a level: from the bounds, or else the largest `seen` so far.
double spectral_radius(const Problem& problem, double seen);

/// About the rounding of one product with a unit vector.
double product_rounding(const Problem& problem, double radius);

/// The residual ‖Ax − θx‖ to aim at.
double target_residual(const Problem& problem, double radius);

inline Order wanted_order(const Problem& problem) {
  return problem.bounds ? Order::kAscending : Order::kFallingModulus;
}

}  // namespace robin
