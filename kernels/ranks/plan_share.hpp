// The part of a BlockedPlan that falls to one rank. Knows nothing of messages.
#pragma once

#include "kernels/plan/plan.hpp"
#include "kernels/ranks/division.hpp"

namespace robin {

/// Whole rows of a block, or part of the one row in which a rank's range begins or ends.
struct Piece {
  const Block* block;
  int first_row;
  int rows;
  Span columns;

  bool has_whole_rows() const { return columns.size == block->columns; }
};

class PlanShare {
 public:
  PlanShare(const BlockedPlan& plan, Division division, int rank);

  const BlockedPlan& plan() const { return plan_; }
  int rank() const { return rank_; }
  Span inputs() const { return inputs_; }
  Span outputs() const { return outputs_; }
  /// The elements of one buffer.
  Index buffer() const { return buffer_; }

  /// They cover `outputs`, in order.
  std::vector<Piece> pieces() const;
  /// In part of a row, the terms within the row may read another rank, so they are couplings too.
  std::vector<BlockCoupling> couplings_of(const Piece& piece) const;

  /// Calls visit(fragment, owner) for each part of an input row that has one owner. What another
  /// rank owns is cut further, until it fits a buffer.
  template <class Visit>
  void for_each_fragment(Span row, Visit visit) const {
    if (overlap(row, inputs_).size == row.size) return visit(row, rank_);  // spares a division
    for (Index first = row.first; first < row.end();) {
      const auto owner = static_cast<int>(first / input_share_);
      Index size = std::min(row.end(), (owner + Index{1}) * input_share_) - first;
      if (owner != rank_) size = std::min(size, buffer_);
      visit(Span{first, size}, owner);
      first += size;
    }
  }

 private:
  const BlockedPlan& plan_;
  int rank_;
  Index input_share_;
  Span inputs_;
  Span outputs_;
  Index buffer_;
};

}  // namespace robin
