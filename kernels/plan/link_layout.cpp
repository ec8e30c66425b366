#include "kernels/plan/link_layout.hpp"

#include <algorithm>

namespace robin {

LinkLayout::LinkLayout(const WordSet& words, int cut)
    : left_nodes_(cut), right_nodes_(words.nodes - cut), words_(words) {
  for (int right = right_nodes_ % 2; right <= right_nodes_; right += 2) {
    for (int left = left_nodes_ % 2; left <= left_nodes_; left += 2) {
      for (int crossing = 0; crossing <= std::min(left, right); ++crossing) {
        const int lines = LinkBlock{right, left, crossing}.lines();
        if (lines < words_.fewest_lines() || lines > words_.most_lines()) continue;
        for (int links = words_.fewest_left_links; links <= words_.most_left_links(lines);
             links += words_.links_per_zero)
          bases_[{right, left, crossing, links}] = 0;
      }
    }
  }
  for (auto& [block, base] : bases_) {
    base = size_;
    size_ += Index{rows(block)} * columns(block);
  }
}

int LinkLayout::rows(LinkBlock block) const {
  return static_cast<int>(kBinomials.patterns(right_nodes_, block.right));
}

int LinkLayout::columns(LinkBlock block) const {
  return static_cast<int>(kBinomials.patterns(left_nodes_, block.left));
}

Index LinkLayout::index_of(Word word) const {
  const Pattern left = pattern_of(word & low_bits(left_nodes_), left_nodes_);
  const Pattern right = pattern_of(word >> left_nodes_, right_nodes_);
  // An unmatched one on the left meets an unmatched zero on the right.
  const int crossing =
      std::min(count_bits(left.lines & word), count_bits(right.lines & ~(word >> left_nodes_)));
  const LinkBlock block{count_bits(right.lines), count_bits(left.lines), crossing,
                        words_.left_links(word, pattern_of(word, nodes()))};
  return bases_.at(block) +
         rank_pattern(kBinomials, mirrored(right, right_nodes_)) * columns(block) +
         rank_pattern(kBinomials, left);
}

Word LinkLayout::word_at(Index index) const {
  const auto& [block, base] = *std::find_if(
      bases_.rbegin(), bases_.rend(), [&](const auto& entry) { return entry.second <= index; });
  const Index row = (index - base) / columns(block);
  const Index column = (index - base) % columns(block);
  const Pattern left = unrank_pattern(kBinomials, column, left_nodes_, block.left);
  const Pattern right =
      mirrored(unrank_pattern(kBinomials, row, right_nodes_, block.right), right_nodes_);
  Pattern whole{left.opens | (right.opens << left_nodes_),
                left.lines | (right.lines << left_nodes_)};
  for (int k = 1; k <= block.crossing; ++k) whole = join_lines(whole, block.left - k);
  return words_.word_with(whole, block.left_links);
}

Index longest_link_row(const WordSet& words, int cut) {
  Index longest = 0;
  for (int lines = words.fewest_lines() - (words.nodes - cut); lines <= cut; ++lines) {
    longest = std::max(longest, kBinomials.patterns(cut, lines));
  }
  return longest;
}

}  // namespace robin
