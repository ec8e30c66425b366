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

/// In place of a magnetization: the words of every one, as two Robin edges have them.
inline constexpr int kAllWords = 1 << 20;

/// The words that a sector has, in ascending order.
struct WordSet {
  int nodes = 0;          // N
  int magnetization = 0;  // m: they have (N + m)/2 ones; or kAllWords

  ROBIN_HD bool has_all_words() const { return magnetization == kAllWords; }
  ROBIN_HD int ones() const { return (nodes + magnetization) / 2; }
  ROBIN_HD int fewest_lines() const {
    return has_all_words() ? nodes % 2 : (magnetization < 0 ? -magnetization : magnetization);
  }
  ROBIN_HD Index size(const Binomials& table) const {
    return has_all_words() ? Index{1} << nodes : table.choose(nodes, ones());
  }
  ROBIN_HD Word word_at(const Binomials& table, Index rank) const {
    return has_all_words() ? static_cast<Word>(rank) : unrank_word(table, rank, nodes, ones());
  }
  ROBIN_HD Index rank_of(const Binomials& table, Word word) const {
    return has_all_words() ? static_cast<Index>(word) : rank_word(table, word);
  }
  /// With two edges, the lines that are zeros: p. With one, the left edge has no links.
  ROBIN_HD int left_links(Word word, Pattern pattern) const {
    return has_all_words() ? count_bits(pattern.lines & ~word) : 0;
  }
  ROBIN_HD Word word_with(Pattern pattern, int left_links) const {
    return word_of(pattern,
                   has_all_words() ? count_bits(pattern.lines) - 2 * left_links : magnetization);
  }
};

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
