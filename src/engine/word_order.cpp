#include "engine/word_order.hpp"

#include <cmath>

namespace robin {

const std::map<int, WordOrder::LeftRow>& WordOrder::left_rows(int ones) {
  const auto [entry, is_new] = by_ones_.try_emplace(ones);
  const int nodes = layout_.left_nodes();
  for (int place = 0; is_new && place < kBinomials.choose(nodes, ones); ++place) {
    const Word word = unrank_word(kBinomials, place, nodes, ones);
    const Pattern pattern = pattern_of(word, nodes);
    const Index column = rank_pattern(kBinomials, pattern);
    LeftRow& row = entry->second[count_bits(pattern.lines)];
    row.places.resize(kBinomials.patterns(nodes, count_bits(pattern.lines)));
    row.places[column] = layout_.words().has_all_words() ? static_cast<int>(word) : place;
    if (column == 0) row.first = word;
  }
  return entry->second;
}

void WordOrder::for_each_run(const std::function<void(Index, std::span<const PlacedRow>)>& visit) {
  const int nodes = layout_.nodes();
  const int cut = layout_.left_nodes();
  const WordSet& words = layout_.words();
  std::vector<PlacedRow> rows;
  for (Index rank = 0; rank < layout_.size(); rows.clear()) {
    const Word first = words.word_at(kBinomials, rank);
    const int fewest = count_bits(first & low_bits(cut));
    Index length = 0;
    for (int ones = fewest; ones <= (words.has_all_words() ? cut : fewest); ++ones) {
      for (const auto& [left_lines, row] : left_rows(ones)) {
        const Word word = (first & ~low_bits(cut)) | row.first;
        rows.push_back(
            {layout_.index_of(word), rank, row.places, count_bits(pattern_of(word, nodes).lines)});
        length += std::ssize(row.places);
      }
    }
    visit(length, rows);
    rank += length;
  }
}

void read_in_word_order(const LinkTerms& terms, const LinkLayout& layout, VectorSide side,
                        Backend& backend, Vector blocked, const PartReader& read) {
  WordOrder order(layout);
  std::vector<double> part;
  std::vector<double> values;
  const auto read_scaled = [&](double divisor, const PartReader& take) {
    order.for_each_run([&](Index length, std::span<const PlacedRow> rows) {
      part.resize(length);
      for (const PlacedRow& row : rows) {
        const int pairs = (row.lines - terms.fewest_lines()) / 2;
        const double scale = std::pow(terms.balance, side == VectorSide::kLeft ? -pairs : pairs);
        values.resize(row.places.size());
        backend.download(blocked, row.first, values);
        for (std::size_t i = 0; i < values.size(); ++i)
          part[row.places[i]] = scale * values[i] / divisor;
      }
      take(part);
    });
  };
  long double square = 0;
  double largest = 0;
  read_scaled(1, [&](std::span<const double> components) {
    for (const double component : components) {
      square += component * component;
      if (std::abs(component) > std::abs(largest)) largest = component;
    }
  });
  read_scaled(std::copysign(static_cast<double>(std::sqrt(square)), largest), read);
}

}  // namespace robin
