// The order of link states in a blocked vector.
#pragma once

#include <compare>
#include <map>

#include "kernels/word_set.hpp"

namespace robin {

/// The states whose halves have these many lines, of which the innermost `crossing` on each side
/// are arcs across the cut.
struct LinkBlock {
  int right = 0;       // b
  int left = 0;        // a
  int crossing = 0;    // k
  int left_links = 0;  // p

  int lines() const { return left + right - 2 * crossing; }
  auto operator<=>(const LinkBlock&) const = default;
};

/// index = base[a][b][k] + rank(right half) · columns(a) + rank(left half). The right half is
/// mirrored, so both are read from the outer end towards the cut.
class LinkLayout {
 public:
  /// `cut` nodes form the left half, with 0 ≤ cut < nodes.
  LinkLayout(const WordSet& words, int cut);

  const WordSet& words() const { return words_; }
  int nodes() const { return left_nodes_ + right_nodes_; }
  int left_nodes() const { return left_nodes_; }
  int right_nodes() const { return right_nodes_; }
  Index size() const { return size_; }
  const std::map<LinkBlock, Index>& bases() const { return bases_; }
  int rows(LinkBlock block) const;
  int columns(LinkBlock block) const;

  Index index_of(Word word) const;
  Word word_at(Index index) const;

 private:
  int left_nodes_;
  int right_nodes_;
  WordSet words_;
  Index size_ = 0;
  std::map<LinkBlock, Index> bases_;
};

/// The longest row that a cut gives.
Index longest_link_row(const WordSet& words, int cut);

}  // namespace robin
