// Virasoro modes between paired eigenvectors whose levels are real. The modes act on the left
// vectors, since transposes are cheaper.
#pragma once

#include "measure/mode_operator.hpp"
#include "vectors/eigenvectors.hpp"

namespace robin {

class ModeElements {
 public:
  ModeElements(const Chain& chain, const PairedVectors& pair);

  /// leftᵀ L_a L_b ⋯ right for this left column, and for each right one.
  std::vector<double> row(int column, const std::vector<int>& modes);
  /// leftᵀ L_n right for all columns.
  Matrix matrix(int n);

 private:
  Operator& transposed_mode(int n);

  const Chain& chain_;
  const PairedVectors& pair_;
  Storage own_;
  VectorSet scratch_;
  std::optional<ModeOperator>
      mode_;  // only the last is kept, since its tables are several times H's
  int n_ = 0;
};

}  // namespace robin
