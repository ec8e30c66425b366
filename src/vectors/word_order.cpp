#include "vectors/word_order.hpp"

namespace robin {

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

}  // namespace robin
