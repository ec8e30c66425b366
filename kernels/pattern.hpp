// Patterns of non-crossing arcs, and the three moves from which every generator is made:
// reconnect two neighbours, join two lines, cut an arc.
#pragma once

#include "kernels/word.hpp"

namespace robin {

/// A node opens an arc, closes one, or is a line: a node that no arc uses.
struct Pattern {
  Word opens = 0;
  Word lines = 0;
};

/// Matches each 0 with the nearest unmatched 1 on its left. What stays unmatched is a line.
ROBIN_HD inline Pattern pattern_of(Word word, int nodes) {
  Pattern pattern;
  int unmatched_zeros = 0;
  for (int j = nodes - 1; j >= 0; --j) {
    if (!has(word, j)) {
      ++unmatched_zeros;
    } else if (unmatched_zeros > 0) {
      --unmatched_zeros;
      pattern.opens |= bit(j);
    } else {
      pattern.lines |= bit(j);
    }
  }
  int depth = 0;
  for (int j = 0; j < nodes; ++j) {
    if (has(word, j)) {
      ++depth;
    } else if (depth > 0) {
      --depth;
    } else {
      pattern.lines |= bit(j);
    }
  }
  return pattern;
}

/// The inverse of `pattern_of`, if so many of the lines are zeros. Those are the leftmost.
ROBIN_HD inline Word word_with_zeros(Pattern pattern, int zeros) {
  Word ones = pattern.lines;
  for (; zeros > 0; --zeros) ones &= ones - 1;
  return pattern.opens | ones;
}

/// The other end of the arc at `node`.
ROBIN_HD inline int partner(Pattern pattern, int node) {
  const bool opens = has(pattern.opens, node);
  for (int depth = 1; depth > 0;) {
    node += opens ? 1 : -1;
    depth += has(pattern.opens, node) == opens ? 1 : -1;
  }
  return node;
}

/// Whether one arc joins nodes j and j + 1, so that e_j closes a loop.
ROBIN_HD inline bool is_small_arc(Pattern pattern, int j) {
  return has(pattern.opens, j) && !has(pattern.opens, j + 1);
}

ROBIN_HD inline bool are_both_lines(Pattern pattern, int j) {
  return ((pattern.lines >> j) & 3) == 3;
}

ROBIN_HD inline Pattern with_arc(Pattern pattern, int one_end, int other_end) {
  const Word ends = bit(one_end) | bit(other_end);
  const int left = one_end < other_end ? one_end : other_end;
  return {(pattern.opens & ~ends) | bit(left), pattern.lines & ~ends};
}

/// Joins lines i and i + 1, counted from 0, into an arc.
ROBIN_HD inline Pattern join_lines(Pattern pattern, int i) {
  return with_arc(pattern, nth_bit(pattern.lines, i), nth_bit(pattern.lines, i + 1));
}

/// Turns the arc at `node`, which no other arc encloses, into two lines.
ROBIN_HD inline Pattern cut_arc(Pattern pattern, int node) {
  const Word ends = bit(node) | bit(partner(pattern, node));
  return {pattern.opens & ~ends, pattern.lines | ends};
}

/// e_j on nodes that are neither a small arc nor both lines: they become an arc, and whatever
/// they led to is connected.
ROBIN_HD inline Pattern reconnect(Pattern pattern, int j) {
  if (has(pattern.lines, j)) return with_arc(cut_arc(pattern, j + 1), j, j + 1);
  if (has(pattern.lines, j + 1)) return with_arc(cut_arc(pattern, j), j, j + 1);
  return with_arc(with_arc(pattern, partner(pattern, j), partner(pattern, j + 1)), j, j + 1);
}

ROBIN_HD inline Pattern mirrored(Pattern pattern, int nodes) {
  const Word closes = low_bits(nodes) & ~(pattern.opens | pattern.lines);
  return {reversed(closes, nodes), reversed(pattern.lines, nodes)};
}

}  // namespace robin
