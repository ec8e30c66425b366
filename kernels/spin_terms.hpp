// The real symmetric form of H on the same words (docs/physics.md):
//   −Σ_j [n_j ≠ n_{j+1}] (swap_j + cos λ) + first_field · n_1 + last_field · n_N.
#pragma once

#include "kernels/word.hpp"

namespace robin {

inline constexpr double kSwapWeight = -1;

struct SpinTerms {
  int nodes = 0;
  int ones = 0;
  double wall_energy = 0;  // −cos λ, for each pair of unequal neighbours
  double first_field = 0;
  double last_field = 0;

  /// Bit j is set where nodes j and j + 1 differ.
  ROBIN_HD Word walls(Word word) const {
    return nodes == 0 ? 0 : (word ^ (word >> 1)) & low_bits(nodes - 1);
  }

  ROBIN_HD double diagonal(Word word) const {
    if (nodes == 0) return 0;
    return wall_energy * count_bits(walls(word)) + (has(word, 0) ? first_field : 0) +
           (has(word, nodes - 1) ? last_field : 0);
  }

  /// The terms that lie wholly within `count` nodes, starting at `first`.
  ROBIN_HD SpinTerms segment(int first, int count) const {
    return {count, 0, wall_energy, first == 0 ? first_field : 0,
            first + count == nodes ? last_field : 0};
  }
};

ROBIN_HD constexpr Word swap_wall(Word word, int j) { return word ^ (Word{3} << j); }

template <class Visit>
ROBIN_HD void for_each_image(const SpinTerms& terms, Word word, Visit&& visit) {
  for (Word walls = terms.walls(word); walls != 0; walls &= walls - 1) {
    visit(swap_wall(word, nth_bit(walls, 0)), kSwapWeight);
  }
  visit(word, terms.diagonal(word));
}

}  // namespace robin
