// A blocked vector in the order of ascending words, a few rows at a time.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "kernels/plan/link_layout.hpp"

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

/// The words that share a right half are consecutive: a run. Their states fill one row for each
/// number of ones and of lines in the left half, and how those rows interleave depends only on how
/// many ones that half may have.
class WordOrder {
 public:
  explicit WordOrder(LinkLayout layout) : layout_(std::move(layout)) {}

  /// The places last as long as this object.
  void for_each_run(const RunVisitor& visit);

 private:
  /// The left halves that have one number of ones and one number of lines.
  struct LeftRow {
    Word first = 0;  // that of column 0
    std::vector<int> places;
  };

  /// By their ones and their lines.
  using LeftRows = std::map<std::pair<int, int>, LeftRow>;

  const LeftRows& left_rows(const WordSet& halves);

  LinkLayout layout_;
  std::map<std::pair<int, int>, LeftRows> by_ones_;  // the fewest and the most
};

}  // namespace robin
