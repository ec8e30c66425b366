// The words that are the states of a sector, in ascending order.
#pragma once

#include "kernels/ranking.hpp"

namespace robin {

/// The words with at most some number of ones; or those with exactly so many, and perhaps a limit
/// on their unmatched zeros.
///
/// The lines of a word read as zeros followed by ones. Some of those zeros are needed to keep the
/// word within `most_ones`. Any further ones stand for links to the left edge.
struct WordSet {
  int nodes = 0;  // N
  int fewest_ones = 0;
  int most_ones = 0;
  int most_zeros = kAnyZeros;  // among the lines
  /// Behind a defect, left links come and go in pairs, and a further zero stands for a pair.
  int links_per_zero = 1;
  int fewest_left_links = 0;

  static constexpr WordSet with_ones(int nodes, int ones, int most_zeros = kAnyZeros) {
    return {nodes, ones, ones, most_zeros};
  }
  static constexpr WordSet none(int nodes) { return with_ones(nodes, -1); }
  static constexpr WordSet all(int nodes) { return {nodes, 0, nodes}; }
  static constexpr WordSet behind_defects(int nodes, int most_ones, int fewest_left_links) {
    return {nodes, 0, most_ones, kAnyZeros, 2, fewest_left_links};
  }

  ROBIN_HD Index size(const Binomials& table) const {
    return has_fixed_ones() ? count_words(table, nodes, most_ones, most_zeros)
                            : table.at_most(nodes, most_ones);
  }
  ROBIN_HD Word word_at(const Binomials& table, Index rank) const {
    if (has_fixed_ones()) return unrank_word(table, rank, nodes, most_ones, most_zeros);
    return most_ones == nodes ? static_cast<Word>(rank)
                              : unrank_sparse_word(table, rank, nodes, most_ones);
  }
  ROBIN_HD Index rank_of(const Binomials& table, Word word) const {
    if (has_fixed_ones()) return rank_word(table, word, most_zeros);
    return most_ones == nodes ? static_cast<Index>(word) : rank_sparse_word(table, word, most_ones);
  }

  ROBIN_HD bool contains(Word word) const {
    const int ones = count_bits(word);
    return word >> nodes == 0 && ones >= fewest_ones && ones <= most_ones &&
           (most_zeros == kAnyZeros ||
            count_bits(pattern_of(word, nodes).lines & ~word) <= most_zeros);
  }

  /// What the first `count` nodes can be, if the others hold `other_ones`.
  ROBIN_HD WordSet first_nodes(int count, int other_ones) const {
    return {count, larger(0, fewest_ones - other_ones), smaller(count, most_ones - other_ones),
            most_zeros};
  }

  ROBIN_HD int fewest_lines() const {
    return larger(nodes % 2, larger(2 * fewest_ones - nodes, -most_magnetization()));
  }
  ROBIN_HD int most_lines() const { return smaller(nodes, most_magnetization() + 2 * most_zeros); }
  /// The words that the limit on zeros leaves out are as many as these.
  constexpr WordSet reflected() const { return with_ones(nodes, most_ones + most_zeros + 1); }
  /// Of a pattern with so many lines.
  ROBIN_HD int most_left_links(int lines) const {
    return links_of(smaller(lines, (nodes + lines) / 2 - fewest_ones) - needed_zeros(lines));
  }
  /// p, for a word and its pattern.
  ROBIN_HD int left_links(Word word, Pattern pattern) const {
    return links_of(count_bits(pattern.lines & ~word) - needed_zeros(pattern));
  }
  ROBIN_HD Word word_with(Pattern pattern, int left_links) const {
    return word_with_zeros(
        pattern, needed_zeros(pattern) + (links_per_zero == 1 ? left_links : left_links / 2));
  }

 private:
  ROBIN_HD static int larger(int a, int b) { return a > b ? a : b; }
  ROBIN_HD static int smaller(int a, int b) { return a < b ? a : b; }

  ROBIN_HD bool has_fixed_ones() const { return fewest_ones == most_ones; }
  ROBIN_HD int links_of(int further_zeros) const {
    return fewest_left_links + links_per_zero * further_zeros;
  }
  ROBIN_HD int most_magnetization() const { return 2 * most_ones - nodes; }
  ROBIN_HD int needed_zeros(int lines) const {
    return larger(0, (lines - most_magnetization()) / 2);
  }
  /// Counting the lines costs a fifth of the rule for one word, so it is done only if it can
  /// matter.
  ROBIN_HD int needed_zeros(Pattern pattern) const {
    return most_ones == nodes ? 0 : needed_zeros(count_bits(pattern.lines));
  }
};

}  // namespace robin
