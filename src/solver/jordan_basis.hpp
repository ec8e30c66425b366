// Eigenvectors and Jordan chains within an invariant subspace (docs/errors.md).
//
// Back ends hold real vectors only. So a basis is a set of real parts, and each of its columns says
// which of them it is made of. The two levels of a complex pair share theirs.
#pragma once

#include "solver/solution.hpp"

namespace robin {

/// The vector factor · (parts[real_part] + i · sign · parts[imaginary_part]).
struct BasisColumn {
  std::complex<double> value;  // of its level
  bool is_partner = false;  // in a Jordan chain, so that (A − value) maps it to the column before
  int real_part = 0;
  std::optional<int> imaginary_part{};
  double sign = 1;
  std::complex<double> factor = 1;

  void fields(Archive& archive) {
    archive(value, is_partner, real_part, imaginary_part, sign, factor);
  }
};

struct JordanBasis {
  Matrix parts;  // as combinations of the subspace's vectors
  std::vector<BasisColumn> columns;
};

/// For the first `levels` of the subspace, and for the rest of a Jordan cell that the last one
/// cuts. Within a cell, the longest chain comes first.
JordanBasis jordan_basis(const InvariantSubspace& subspace, int levels);

/// Parts that span those energies of the subspace which are nearest to the values of `columns`.
Matrix parts_matching(const InvariantSubspace& subspace, std::span<const BasisColumn> columns);

/// The least X with `overlaps` · X = 1, or as near to that as there is one.
Matrix right_inverse(const Matrix& overlaps);

}  // namespace robin
