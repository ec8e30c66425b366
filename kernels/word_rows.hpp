// An operator one word at a time, in the order of ascending words: the plain way, which serves
// export and the baselines that the blocked kernel is measured against.
#pragma once

#include "kernels/link_terms.hpp"
#include "kernels/ranking.hpp"

namespace robin {

struct Entry {
  Index rank;
  double weight;
};

/// A term for each bond, as many from F, and the diagonal.
inline constexpr int kMaxEntries = 2 * kMaxNodes + 2;

/// The images of one state, merged and in ascending order: a column of the operator, and a row of
/// its transpose. Returns how many there are.
ROBIN_HD inline int list_images(const LinkTerms& terms, const Binomials& table, Index rank,
                                Entry* entries) {
  int count = 0;
  const Word word = terms.word_at(table, rank);
  for_each_image(terms, word, [&](Word image, double weight) {
    const Index target = terms.rank_of(table, image);
    int place = count;
    while (place > 0 && entries[place - 1].rank > target) --place;
    if (place > 0 && entries[place - 1].rank == target) {
      entries[place - 1].weight += weight;
      return;
    }
    for (int i = count++; i > place; --i) entries[i] = entries[i - 1];
    entries[place] = {target, weight};
  });
  return count;
}

}  // namespace robin
