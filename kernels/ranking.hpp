// Minimal perfect hashes: of the words with exactly or at most some number of ones, and of the
// patterns with a given number of lines. All rank in ascending order of the word.
#pragma once

#include "kernels/pattern.hpp"

namespace robin {

class Binomials {
 public:
  constexpr Binomials() {
    for (int n = 0; n <= kMaxNodes; ++n) {
      table_[n][0] = 1;
      for (int k = 1; k <= n; ++k) table_[n][k] = table_[n - 1][k - 1] + table_[n - 1][k];
      sums_[n][0] = 1;
      for (int k = 1; k <= kMaxNodes; ++k) sums_[n][k] = sums_[n][k - 1] + table_[n][k];
    }
  }

  ROBIN_HD constexpr Index choose(int n, int k) const { return k < 0 || k > n ? 0 : table_[n][k]; }

  /// Σ C(n, j) over j ≤ k.
  ROBIN_HD constexpr Index at_most(int n, int k) const { return k < 0 ? 0 : sums_[n][k]; }

  /// The number of patterns on `nodes` nodes with `lines` lines (a ballot number).
  ROBIN_HD constexpr Index patterns(int nodes, int lines) const {
    if (lines < 0 || lines > nodes || (nodes - lines) % 2 != 0) return 0;
    const int arcs = (nodes - lines) / 2;
    return choose(nodes, arcs) - choose(nodes, arcs - 1);
  }

 private:
  Index table_[kMaxNodes + 1][kMaxNodes + 1] = {};
  Index sums_[kMaxNodes + 1][kMaxNodes + 1] = {};
};

/// The host's table. Kernels are handed a copy in device memory.
inline constexpr Binomials kBinomials;

/// For `most_zeros`: more than any chain has nodes.
inline constexpr int kAnyZeros = 1 << 20;

/// The words with so many ones that leave at most `most_zeros` zeros unmatched, if there are any.
/// Read as paths they never fall below that depth, so the reflection principle counts them.
ROBIN_HD inline Index count_words(const Binomials& table, int nodes, int ones, int most_zeros) {
  const int reflected = ones + most_zeros + 1;
  return table.choose(nodes, ones) - (reflected > kMaxNodes ? 0 : table.choose(nodes, reflected));
}

/// The k-th one of a word, at node j, comes after the words that have all k before that node.
ROBIN_HD inline Index rank_word(const Binomials& table, Word word, int most_zeros = kAnyZeros) {
  Index rank = 0;
  for (int ones = 1; word != 0; ++ones, word &= word - 1)
    rank += count_words(table, nth_bit(word, 0), ones, most_zeros);
  return rank;
}

ROBIN_HD inline Word unrank_word(const Binomials& table, Index rank, int nodes, int ones,
                                 int most_zeros = kAnyZeros) {
  Word word = 0;
  for (int j = nodes - 1; ones > 0; --j) {
    const Index with_zero = count_words(table, j, ones, most_zeros);
    if (rank < with_zero) continue;
    rank -= with_zero;
    word |= bit(j);
    --ones;
  }
  return word;
}

/// A one at node j comes after the words that have a zero there and the same ones above it.
ROBIN_HD inline Index rank_sparse_word(const Binomials& table, Word word, int most_ones) {
  Index rank = 0;
  for (int left = most_ones - count_bits(word) + 1; word != 0; ++left, word &= word - 1)
    rank += table.at_most(nth_bit(word, 0), left);
  return rank;
}

ROBIN_HD inline Word unrank_sparse_word(const Binomials& table, Index rank, int nodes,
                                        int most_ones) {
  Word word = 0;
  for (int j = nodes - 1; rank > 0; --j) {
    const Index with_zero = table.at_most(j, most_ones);
    if (rank < with_zero) continue;
    rank -= with_zero;
    word |= bit(j);
    --most_ones;
  }
  return word;
}

/// With its lines written as ones, a pattern is a word that leaves no zero unmatched.
ROBIN_HD inline Index rank_pattern(const Binomials& table, Pattern pattern) {
  return rank_word(table, pattern.opens | pattern.lines, 0);
}

ROBIN_HD inline Pattern unrank_pattern(const Binomials& table, Index rank, int nodes, int lines) {
  return pattern_of(unrank_word(table, rank, nodes, (nodes + lines) / 2, 0), nodes);
}

}  // namespace robin
