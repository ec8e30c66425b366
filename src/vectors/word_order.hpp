// A blocked vector in the order of ascending words, a few rows at a time.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "kernels/plan/link_layout.hpp"
#include "kernels/plan/spin_plan.hpp"

namespace robin {

/// One row of a blocked vector, and where its states stand among the words.
struct PlacedRow {
  Index first;                  // in the blocked vector
  Index first_rank;             // of its run
  std::span<const int> places;  // of each column, in that run
  int lines;                    // of its states
};

/// Receives the length of a run, and its rows.
using RunVisitor = std::function<void(Index, std::span<const PlacedRow>)>;

/// Visits each run in turn. The places last as long as this function.
using Runs = std::function<void(const RunVisitor&)>;

Runs runs_of(const LinkLayout& layout);
Runs runs_of(const SpinTerms& terms, const SpinLayout& layout);

}  // namespace robin
