#include "engine/operators.hpp"

#include <algorithm>

#include "kernels/plan/transposed_plan.hpp"

namespace robin {
namespace {

/// A rank lists the sources of each of its rows, in both precisions. This is measured.
constexpr double kSplitBytesInRow = 600;

/// Terms within a row are the cheapest, so the left half is the larger: up to `cut` nodes, if the
/// rows stay short enough. Longer rows are the lesser evil once the right half is so large that its
/// tables take seconds to build.
template <class LongestRow>
int choose_cut(int nodes, int cut, Index best, LongestRow longest_row) {
  constexpr int kLargeHalf = 20;
  const Index most = std::min<Index>(8 * best, kMaxColumns);
  while (longest_row(cut) > (nodes - cut < kLargeHalf ? best : most)) --cut;
  return cut;
}

/// On any one rank. This counts afresh, since a layout that is too large to build has wrong sizes.
double most_rows(const LinkLayout& layout, Index size, Division division) {
  const Index share = division.share_of(size);
  std::vector<double> rows(division.ranks);
  Span whole;
  for (const auto& [block, base] : layout.bases()) {
    const Index columns = kBinomials.patterns(layout.left_nodes(), block.left);
    whole = {whole.end(), columns * kBinomials.patterns(layout.right_nodes(), block.right)};
    for (auto rank = static_cast<int>(whole.first / share); rank * share < whole.end(); ++rank) {
      rows[rank] += static_cast<double>(overlap(whole, division.part_of(size, rank)).size) /
                    static_cast<double>(columns);
    }
  }
  return std::ranges::max(rows);
}

}  // namespace

int link_cut(const WordSet& words, int best_row_length) {
  const int nodes = words.nodes;
  return choose_cut(nodes, 7 * nodes / 10, best_row_length,
                    [&](int cut) { return longest_link_row(words, cut); });
}

LinkLayout link_layout(const LinkTerms& terms, int best_row_length) {
  return {terms, link_cut(terms, best_row_length)};
}

BlockedPlan plan_for(VectorSide side, const LinkTerms& terms, const LinkLayout& layout,
                     int threads) {
  BlockedPlan plan = link_plan(terms, layout, threads);
  if (side != VectorSide::kLeft) plan = transposed(plan, threads);
  return plan;
}

double whole_table_bytes(const Boundary& boundary, int nodes, const Capacity& capacity) {
  const WordSet words = boundary.words(nodes);
  const int cut = link_cut(words, capacity.best_row_length());
  // A half has a few maps for each node, of 4 bytes a pattern, in arrays that grow by doubling.
  const auto half = [&](int size) {
    const int arcs = std::min(size, nodes - words.fewest_lines()) / 2;
    return 16.0 * size * static_cast<double>(kBinomials.choose(size, arcs));
  };
  return half(cut) + half(nodes - cut);
}

double table_bytes(const Boundary& boundary, int nodes, const Capacity& capacity) {
  const double whole = whole_table_bytes(boundary, nodes, capacity);
  const Division division = capacity.division();
  const Index size = *boundary.dimension(nodes);
  const double in_row =
      capacity.bytes_for_each_row(nodes) + (division.divides(size) ? kSplitBytesInRow : 0);
  if (in_row == 0) return whole;
  const WordSet words = boundary.words(nodes);
  const int cut = link_cut(words, capacity.best_row_length());
  return whole + in_row * most_rows(LinkLayout(words, cut), size, division);
}

// A pattern has up to the square of its arcs as preimages, where it has an image for each node.
double untransposed_table_bytes(const Boundary& boundary, int nodes, const Capacity& capacity) {
  return nodes / 8.0 * table_bytes(boundary, nodes, capacity);
}

SpinLayout spin_layout(const SpinTerms& terms, const Capacity& capacity) {
  return {terms.nodes, terms.ones,
          choose_cut(terms.nodes, terms.nodes * 5 / 8, capacity.best_row_length(),
                     [&](int cut) { return longest_spin_row(terms.nodes, terms.ones, cut); })};
}

}  // namespace robin
