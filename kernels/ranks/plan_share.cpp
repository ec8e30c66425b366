#include "kernels/ranks/plan_share.hpp"

namespace robin {

PlanShare::PlanShare(const BlockedPlan& plan, Division division, int rank)
    : plan_(plan),
      rank_(rank),
      input_share_(division.share_of(plan.input_size)),
      inputs_(division.part_of(plan.input_size, rank)),
      outputs_(division.part_of(plan.size, rank)),
      buffer_(division.buffer_for(std::max(plan.size, plan.input_size))) {}

std::vector<Piece> PlanShare::pieces() const {
  std::vector<Piece> pieces;
  for (const Block& block : plan_.blocks) {
    const Span own = overlap(outputs_, {block.base, Index{block.rows} * block.columns});
    for (Index at = own.first; at < own.end();) {
      const Index column = (at - block.base) % block.columns;
      const Index columns = std::min(block.columns - column, own.end() - at);
      const Index rows = columns == block.columns ? (own.end() - at) / columns : 1;
      pieces.push_back({&block,
                        static_cast<int>((at - block.base) / block.columns),
                        static_cast<int>(rows),
                        {column, columns}});
      at += rows * columns;
    }
  }
  return pieces;
}

std::vector<BlockCoupling> PlanShare::couplings_of(const Piece& piece) const {
  const Block& block = *piece.block;
  const auto first = plan_.couplings.begin() + block.first_coupling;
  std::vector<BlockCoupling> couplings(first, first + block.couplings);
  if (!piece.has_whole_rows() && block.in_row.neighbour_slots > 0) {
    couplings.push_back({block.base, plan_.neighbour_weight, block.columns, kIdentityMap,
                         block.in_row.neighbours, block.in_row.neighbour_slots});
  }
  return couplings;
}

}  // namespace robin
