// The words that share a right half are consecutive. Their states fill one row for each number of
// lines in the left half, and how those rows interleave depends only on the ones in that half.
#include "engine/word_order.hpp"

#include <cmath>

namespace robin {
namespace {

/// The left halves that have one number of ones and one number of lines.
struct LeftRow {
  Word first = 0;           // that of column 0
  std::vector<int> places;  // of each column, among all left halves with so many ones
};

/// By their lines.
std::map<int, LeftRow> left_rows(int nodes, int ones) {
  std::map<int, LeftRow> rows;
  for (int place = 0; place < kBinomials.choose(nodes, ones); ++place) {
    const Word word = unrank_word(kBinomials, place, nodes, ones);
    const Pattern pattern = pattern_of(word, nodes);
    const Index column = rank_pattern(kBinomials, pattern);
    LeftRow& row = rows[count_bits(pattern.lines)];
    row.places.resize(kBinomials.patterns(nodes, count_bits(pattern.lines)));
    row.places[column] = place;
    if (column == 0) row.first = word;
  }
  return rows;
}

void read_scaled(const LinkTerms& terms, const LinkLayout& layout, Backend& backend, Vector blocked,
                 double divisor, const PartReader& read) {
  const int cut = layout.left_nodes();
  std::map<int, std::map<int, LeftRow>> by_ones;
  std::vector<double> part;
  std::vector<double> values;
  for (Index rank = 0; rank < blocked.size; rank += std::ssize(part)) {
    const Word right = unrank_word(kBinomials, rank, terms.nodes, terms.ones()) & ~low_bits(cut);
    const int ones = terms.ones() - count_bits(right);
    if (!by_ones.contains(ones)) by_ones[ones] = left_rows(cut, ones);
    part.resize(kBinomials.choose(cut, ones));
    for (const auto& [left_lines, row] : by_ones[ones]) {
      const int lines = count_bits(pattern_of(right | row.first, terms.nodes).lines);
      const double scale = std::pow(terms.balance, (std::abs(terms.magnetization) - lines) / 2);
      values.resize(row.places.size());
      backend.download(blocked, layout.index_of(right | row.first), values);
      for (std::size_t i = 0; i < values.size(); ++i)
        part[row.places[i]] = scale * values[i] / divisor;
    }
    read(part);
  }
}

}  // namespace

void read_in_word_order(const LinkTerms& terms, const LinkLayout& layout, Backend& backend,
                        Vector blocked, const PartReader& read) {
  long double square = 0;
  double largest = 0;
  read_scaled(terms, layout, backend, blocked, 1, [&](std::span<const double> part) {
    for (const double component : part) {
      square += component * component;
      if (std::abs(component) > std::abs(largest)) largest = component;
    }
  });
  const auto norm = static_cast<double>(std::sqrt(square));
  read_scaled(terms, layout, backend, blocked, std::copysign(norm, largest), read);
}

}  // namespace robin
