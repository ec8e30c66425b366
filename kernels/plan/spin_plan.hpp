// The blocked plan of the spin form. A block holds the words with one number of ones on the left.
#pragma once

#include <map>

#include "kernels/plan/plan.hpp"
#include "kernels/spin_terms.hpp"

namespace robin {

class SpinLayout {
 public:
  /// `cut` nodes form the left half, with 0 ≤ cut < nodes.
  SpinLayout(int nodes, int ones, int cut);

  int left_nodes() const { return cut_; }
  /// By the number of ones in the left half.
  const std::map<int, Index>& bases() const { return bases_; }
  Index index_of(Word word) const;
  Word word_at(Index index) const;

 private:
  int nodes_;
  int ones_;
  int cut_;
  std::map<int, Index> bases_;
};

BlockedPlan spin_plan(const SpinTerms& terms, const SpinLayout& layout, int threads = 1);

/// The longest row that a cut gives.
Index longest_spin_row(int nodes, int ones, int cut);

}  // namespace robin
