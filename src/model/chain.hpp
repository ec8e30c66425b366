// A sector whose parameters have been checked, so that H exists.
#pragma once

#include "model/own_couplings.hpp"

namespace robin {

class Chain : public Bulk {
 public:
  /// Throws InvalidInput, or SingularCoupling.
  explicit Chain(const Sector& sector) : Bulk(sector.lambda), boundary_(boundary_of(sector)) {
    check_lambda(sector.lambda);
    boundary_->check_angles();
  }

  /// On so many nodes alone, unless the couplings are empty.
  Chain(const Sector& sector, int nodes, const OwnCouplings& couplings)
      : Bulk(sector.lambda), boundary_(with_couplings(sector, nodes, couplings)) {}

  const Boundary& boundary() const { return *boundary_; }
  const BoundaryKind& kind() const { return boundary_->kind(); }
  const Sector& sector() const { return boundary_->sector(); }
  RobinEdge right_edge() const { return boundary_->edges().front(); }

  /// Throws InvalidInput if this parity has no real conformal weights.
  void require_real_weights(Parity parity) const {
    if (const auto refusal = boundary_->refusal_of_weights(parity)) throw InvalidInput(*refusal);
  }

  /// Throws InvalidInput for a Kac boundary without a conformal tower, which has none that is
  /// known.
  void require_boundary_energy() const {
    if (kind().has_kac_labels) require_real_weights(Parity::kEven);
  }

 private:
  std::shared_ptr<const Boundary> boundary_;
};

}  // namespace robin
