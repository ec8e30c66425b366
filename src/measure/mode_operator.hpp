// A Virasoro mode on a back end, in five steps of the blocked kernel.
#pragma once

#include "engine/operators.hpp"
#include "model/virasoro.hpp"

namespace robin {

class ModeOperator final : public Operator {
 public:
  /// Gives the plan of a sum of generators, as the caller's vectors need it on this `side`.
  using Planner = std::function<BlockedPlan(const OperatorSum&)>;

  /// It is transposed for the left side. Each step overwrites `scratch`.
  ModeOperator(const LatticeMode& mode, VectorSide side, const Planner& plan_of, Backend& backend,
               Vector scratch);

  void step(Step step, Vector x, Vector z, Vector y) override;

 private:
  std::unique_ptr<Operator> sum_;
  double shift_;
  /// The commutator of these two is the rest of the mode. Both are null for L₀.
  std::unique_ptr<Operator> first_;
  std::unique_ptr<Operator> second_;
  Vector scratch_;
};

}  // namespace robin
