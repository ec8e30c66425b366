#include "vectors/word_order.hpp"

#include <numeric>

namespace robin {
namespace {

/// The words that share a right half are consecutive: a run. Their states fill one row for each
/// number of ones and of lines in the left half, and how those rows interleave depends only on how
/// many ones that half may have.
class WordOrder {
 public:
  explicit WordOrder(LinkLayout layout) : layout_(std::move(layout)) {}

  void for_each_run(const RunVisitor& visit);

 private:
  /// The left halves that have one number of ones and one number of lines.
  struct LeftRow {
    Word first = 0;  // that of column 0
    std::vector<int> places;
  };

  /// By their ones and their lines.
  using LeftRows = std::map<std::pair<int, int>, LeftRow>;

  const LeftRows& left_rows(const WordSet& halves);

  LinkLayout layout_;
  std::map<std::pair<int, int>, LeftRows> by_ones_;  // the fewest and the most
};

const WordOrder::LeftRows& WordOrder::left_rows(const WordSet& halves) {
  const auto [entry, is_new] = by_ones_.try_emplace({halves.fewest_ones, halves.most_ones});
  for (int place = 0; is_new && place < halves.size(kBinomials); ++place) {
    const Word word = halves.word_at(kBinomials, place);
    const Pattern pattern = pattern_of(word, halves.nodes);
    const Index column = rank_pattern(kBinomials, pattern);
    LeftRow& row = entry->second[{count_bits(word), count_bits(pattern.lines)}];
    row.places.resize(kBinomials.patterns(halves.nodes, count_bits(pattern.lines)));
    row.places[column] = place;
    if (column == 0) row.first = word;
  }
  return entry->second;
}

void WordOrder::for_each_run(const RunVisitor& visit) {
  const int cut = layout_.left_nodes();
  const WordSet& words = layout_.words();
  std::vector<PlacedRow> rows;
  for (Index rank = 0; rank < layout_.size(); rows.clear()) {
    const Word right_half = words.word_at(kBinomials, rank) & ~low_bits(cut);
    const WordSet halves = words.first_nodes(cut, count_bits(right_half));
    for (const auto& [ones_and_lines, row] : left_rows(halves)) {
      const Word word = right_half | row.first;
      rows.push_back({layout_.index_of(word), rank, row.places,
                      count_bits(pattern_of(word, words.nodes).lines)});
    }
    visit(halves.size(kBinomials), rows);
    rank += halves.size(kBinomials);
  }
}

}  // namespace

Runs runs_of(const LinkLayout& layout) {
  return
      [order = WordOrder(layout)](const RunVisitor& visit) mutable { order.for_each_run(visit); };
}

// Here the words that share a right half are one row, in the same order.
Runs runs_of(const SpinTerms& terms, const SpinLayout& layout) {
  std::vector<int> places(kMaxColumns);
  std::iota(places.begin(), places.end(), 0);
  return [=, cut = layout.left_nodes()](const RunVisitor& visit) {
    for (Index rank = 0, length = 0; rank < kBinomials.choose(terms.nodes, terms.ones);
         rank += length) {
      const Word first = unrank_word(kBinomials, rank, terms.nodes, terms.ones);
      length = kBinomials.choose(cut, count_bits(first & low_bits(cut)));
      const PlacedRow row{layout.index_of(first), rank, std::span(places).first(length), 0};
      visit(length, {&row, 1});
    }
  };
}

}  // namespace robin
