// Minimal perfect hashes: of the words with a given number of ones, and of the patterns with a
// given number of lines. Both rank in ascending order of the word.
#pragma once

#include "kernels/pattern.hpp"

namespace robin {

class Binomials {
 public:
  constexpr Binomials() {
    for (int n = 0; n <= kMaxNodes; ++n) {
      table_[n][0] = 1;
      for (int k = 1; k <= n; ++k) table_[n][k] = table_[n - 1][k - 1] + table_[n - 1][k];
    }
  }

  ROBIN_HD constexpr Index choose(int n, int k) const { return k < 0 || k > n ? 0 : table_[n][k]; }

  /// The number of patterns on `nodes` nodes with `lines` lines (a ballot number).
  ROBIN_HD constexpr Index patterns(int nodes, int lines) const {
    if (lines < 0 || lines > nodes || (nodes - lines) % 2 != 0) return 0;
    const int arcs = (nodes - lines) / 2;
    return choose(nodes, arcs) - choose(nodes, arcs - 1);
  }

 private:
  Index table_[kMaxNodes + 1][kMaxNodes + 1] = {};
};

/// The host's table. Kernels are handed a copy in device memory.
inline constexpr Binomials kBinomials;

ROBIN_HD inline Index rank_word(const Binomials& table, Word word) {
  Index rank = 0;
  for (int ones = 1; word != 0; ++ones, word &= word - 1) {
    rank += table.choose(nth_bit(word, 0), ones);
  }
  return rank;
}

ROBIN_HD inline Word unrank_word(const Binomials& table, Index rank, int nodes, int ones) {
  Word word = 0;
  for (int j = nodes - 1; ones > 0; --j) {
    const Index with_zero = table.choose(j, ones);
    if (rank < with_zero) continue;
    rank -= with_zero;
    word |= bit(j);
    --ones;
  }
  return word;
}

/// With its lines written as ones, a pattern is a path that never falls below height 0. Its k-th
/// rise, at node j, comes after the paths that fall there: C(j, k) − C(j, k + 1) of them.
ROBIN_HD inline Index rank_pattern(const Binomials& table, Pattern pattern) {
  Index rank = 0;
  int k = 1;
  for (Word rises = pattern.opens | pattern.lines; rises != 0; ++k, rises &= rises - 1) {
    const int j = nth_bit(rises, 0);
    rank += table.choose(j, k) - table.choose(j, k + 1);
  }
  return rank;
}

ROBIN_HD inline Pattern unrank_pattern(const Binomials& table, Index rank, int nodes, int lines) {
  Word rises = 0;
  int height = lines;
  for (int j = nodes - 1; j >= 0; --j) {
    const Index with_fall = table.patterns(j, height + 1);
    if (rank < with_fall) {
      ++height;
    } else {
      rank -= with_fall;
      rises |= bit(j);
      --height;
    }
  }
  return pattern_of(rises, nodes);
}

}  // namespace robin
