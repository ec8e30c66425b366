// The roots of a polynomial that leaves only the lowest levels of a `Guide`, at nearly the least
// degree that any Krylov method needs. It has no basis, and so can be cut into pieces at no loss.
#pragma once

#include "solver/problem.hpp"

namespace robin {

/// Weighted Leja points: each root goes where a model of the residual is largest.
class RootSequence {
 public:
  RootSequence() = default;
  /// It has no root at the first `kept` levels.
  RootSequence(Guide guide, int kept);

  void fields(Archive& archive);

  double ground_state() const { return guide_.lowest[0]; }
  double gap() const { return guide_.lowest[1] - guide_.lowest[0]; }
  int taken() const { return taken_; }
  /// The residual by the model, which starts at 1.
  double height() const { return heights_[peak_]; }

  double next();
  /// x ← the product of the next two factors with x, each being 1 at the ground state.
  void apply_pair(Operator& op, Vector x, Vector scratch);
  /// Lets the model expect the single levels again, so that each gets another root at once.
  void revive_levels();

 private:
  void start_model();

  Guide guide_;
  int kept_ = 1;
  int taken_ = 0;
  std::vector<int> revivals_;  // after so many roots
  std::vector<double> points_;
  std::vector<double> heights_;
  std::size_t peak_ = 0;
};

}  // namespace robin
