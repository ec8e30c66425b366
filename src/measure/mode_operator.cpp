#include "measure/mode_operator.hpp"

#include "model/terms.hpp"

namespace robin {

// Only neighbours fail to commute, so Σ c_j [e_j, e_{j+1}] = [Σ e_j, Σ b_j e_j] if b_{j+1} − b_j =
// c_j.
ModeOperator::ModeOperator(const LatticeMode& mode, VectorSide side, const Planner& plan_of,
                           Backend& backend, Vector scratch)
    : sum_(backend.load(plan_of(mode.sum))), shift_(mode.shift), scratch_(scratch) {
  if (mode.commutators.empty()) return;
  OperatorSum ramp;
  double height = 0;
  int j = 1;
  for (const double weight : mode.commutators)
    ramp = std::move(ramp) + (height += weight) * bond_generator(++j);
  first_ = backend.load(plan_of(all_bonds(j + 1)));
  second_ = backend.load(plan_of(ramp));
  if (side == VectorSide::kLeft) std::swap(first_, second_);  // a transpose reverses each product
}

void ModeOperator::step(Step step, Vector x, Vector z, Vector y) {
  sum_->step({step.a, step.b + step.a * shift_, step.c}, x, z, y);
  if (!first_) return;
  second_->apply(x, scratch_);
  first_->step({step.a, 0, 1}, scratch_, y, y);
  first_->apply(x, scratch_);
  second_->step({-step.a, 0, 1}, scratch_, y, y);
}

}  // namespace robin
