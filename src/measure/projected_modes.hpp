// Products of Virasoro modes that pass through the low levels of one tower alone.
//
// A lattice mode tends to the true one between low levels. A plain product of two also passes
// through the high levels, whose many small terms need not vanish as N grows (docs/logarithms.md).
#pragma once

#include <map>

#include "solver/matrix.hpp"

namespace robin {

class ProjectedModes {
 public:
  /// `modes` has L_a between the levels, in ascending order of their energies, for 0 < |a| ≤ n.
  /// The tower begins at the level `lowest`. The cell at `cell` and `cell` + 1 is no part of it.
  ProjectedModes(std::map<int, Matrix> modes, int lowest, int cell);

  /// The levels that the modes put at this grade of the tower.
  std::vector<int> levels_of_grade(int grade) const;

  /// ⟨level| L₋ₐ L₋ᵦ ⋯ |lowest⟩ and ⟨lowest| ⋯ L_b L_a |level⟩, for the monomial {a, b, …}.
  double raised(int level, std::span<const int> monomial) const {
    return element(level, monomial, true);
  }
  double lowered(int level, std::span<const int> monomial) const {
    return element(level, monomial, false);
  }

 private:
  double element(int level, std::span<const int> monomial, bool raises) const;

  std::map<int, Matrix> modes_;
  std::map<int, int> grades_;  // of the levels in the tower
};

}  // namespace robin
