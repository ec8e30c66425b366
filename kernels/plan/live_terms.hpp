// For each small group of rows, the couplings that reach it. A GPU runs through these lists, and so
// spends nothing on the others. They hold no weights, and serve both precisions.
#pragma once

#include "kernels/plan/plan.hpp"

namespace robin {

/// A GPU's thread serves one column of this many rows, which share every look-up of a column map.
inline constexpr int kGroupRows = 4;

/// The couplings that have a source for some row of a group, as a range of `LiveTerms::numbers`:
/// those that keep the column, and then the mapped ones. The first kind go in pairs, so kSpareTerm
/// may follow them.
struct LiveList {
  std::uint32_t first;  // from its block's first
  std::uint16_t plain;
  std::uint16_t all;
};

inline constexpr std::uint16_t kSpareTerm = 0xffff;

struct LiveTerms {
  std::vector<LiveList> lists;         // of each group, block by block
  std::vector<std::uint16_t> numbers;  // of couplings, counted from their block's first
  std::vector<Index> block_starts;     // in `numbers`
};

LiveTerms live_terms(const BlockedPlan& plan, int threads);

}  // namespace robin
