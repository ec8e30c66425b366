#include "kernels/plan/spin_plan.hpp"

#include <algorithm>

#include "kernels/parallel.hpp"
#include "kernels/plan/plan_builder.hpp"
#include "kernels/ranking.hpp"

namespace robin {
namespace {

/// The words of one half with a given number of ones, and tables over them.
class SpinHalf {
 public:
  SpinHalf(const SpinTerms& terms, int ones, int threads)
      : terms_(terms), threads_(threads), words_(kBinomials.choose(terms.nodes, ones)) {
    for_each_in_batches(size(), threads, [&](Index rank) {
      words_[rank] = unrank_word(kBinomials, rank, terms.nodes, ones);
    });
  }

  int size() const { return static_cast<int>(words_.size()); }

  std::vector<double> diagonal() const {
    std::vector<double> values;
    values.reserve(words_.size());
    for (const Word word : words_) values.push_back(terms_.diagonal(word));
    return values;
  }

  std::vector<HalfMap> swaps() const {
    std::vector<HalfMap> maps;
    for (int j = 0; j + 1 < terms_.nodes; ++j) {
      maps.push_back(tabulate([&](Word word) {
        return has(terms_.walls(word), j) ? rank(swap_wall(word, j)) : kNoRow;
      }));
    }
    return maps;
  }

  /// Defined where `node` holds `value`, which is flipped or kept.
  HalfMap where(int node, bool value, bool flip) const {
    return tabulate([&](Word word) {
      return has(word, node) == value ? rank(flip ? word ^ bit(node) : word) : kNoRow;
    });
  }

 private:
  static int rank(Word word) { return static_cast<int>(rank_word(kBinomials, word)); }

  template <class ImageOf>
  HalfMap tabulate(ImageOf image_of_word) const {
    HalfMap map(words_.size());
    for_each_in_batches(size(), threads_, [&](Index i) { map[i] = image_of_word(words_[i]); });
    return map;
  }

  SpinTerms terms_;
  int threads_;
  std::vector<Word> words_;
};

}  // namespace

SpinLayout::SpinLayout(int nodes, int ones, int cut) : nodes_(nodes), ones_(ones), cut_(cut) {
  Index base = 0;
  for (int left = std::max(0, ones - (nodes - cut)); left <= std::min(cut, ones); ++left) {
    bases_[left] = base;
    base += kBinomials.choose(cut, left) * kBinomials.choose(nodes - cut, ones - left);
  }
}

Index SpinLayout::index_of(Word word) const {
  const Word left = word & low_bits(cut_);
  const int ones = count_bits(left);
  return bases_.at(ones) + rank_word(kBinomials, word >> cut_) * kBinomials.choose(cut_, ones) +
         rank_word(kBinomials, left);
}

Word SpinLayout::word_at(Index index) const {
  const auto& [ones, base] = *std::find_if(
      bases_.rbegin(), bases_.rend(), [&](const auto& entry) { return entry.second <= index; });
  const Index columns = kBinomials.choose(cut_, ones);
  return unrank_word(kBinomials, (index - base) % columns, cut_, ones) |
         unrank_word(kBinomials, (index - base) / columns, nodes_ - cut_, ones_ - ones) << cut_;
}

BlockedPlan spin_plan(const SpinTerms& terms, const SpinLayout& layout, int threads) {
  const int cut = layout.left_nodes();
  PlanBuilder builder(kSwapWeight);
  for (const auto& [ones, base] : layout.bases()) {
    const SpinHalf left(terms.segment(0, cut), ones, threads);
    const SpinHalf right(terms.segment(cut, terms.nodes - cut), terms.ones - ones, threads);
    const RowTerms in_row = builder.add_row_terms(left.swaps(), left.diagonal());
    builder.begin_block(right.size(), left.size(), in_row, builder.add_diagonal(right.diagonal()));
    for (const HalfMap& swap : right.swaps()) {
      builder.couple(base, left.size(), builder.add_row_map(swap), kIdentity, kSwapWeight);
    }
    if (cut == 0) continue;
    for (const bool last_left : {false, true}) {
      for (const bool swapped : {false, true}) {
        const int image_ones = !swapped ? ones : ones + (last_left ? -1 : 1);
        const auto source = layout.bases().find(image_ones);
        if (source == layout.bases().end()) continue;
        builder.couple(source->second, static_cast<int>(kBinomials.choose(cut, image_ones)),
                       builder.add_row_map(right.where(0, !last_left, swapped)),
                       builder.add_column_map(left.where(cut - 1, last_left, swapped)),
                       swapped ? kSwapWeight : terms.wall_energy);
      }
    }
  }
  return builder.finish();
}

Index longest_spin_row(int nodes, int ones, int cut) {
  Index longest = 0;
  for (int left = ones - (nodes - cut); left <= ones; ++left) {
    longest = std::max(longest, kBinomials.choose(cut, left));
  }
  return longest;
}

}  // namespace robin
