#include "engine/operators.hpp"

#include <algorithm>
#include <cmath>

namespace robin {
namespace {

/// Terms within a row are the cheapest, so the left half is the larger: up to `cut` nodes, if the
/// rows stay short enough. Longer rows are the lesser evil once the right half is so large that its
/// tables take seconds to build.
template <class LongestRow>
int choose_cut(int nodes, int cut, Index best, LongestRow longest_row) {
  constexpr int kLargeHalf = 20;
  while (longest_row(cut) > (nodes - cut < kLargeHalf ? best : 8 * best)) --cut;
  return cut;
}

int link_cut(int nodes, int magnetization, int best_row_length) {
  return choose_cut(nodes, (3 * nodes - 2) / 4, best_row_length,
                    [&](int cut) { return longest_link_row(nodes, magnetization, cut); });
}

}  // namespace

LinkLayout link_layout(const LinkTerms& terms, int best_row_length) {
  return {terms.nodes, terms.magnetization,
          link_cut(terms.nodes, terms.magnetization, best_row_length)};
}

double table_bytes(const Seam& seam, int nodes, const Backend& backend) {
  const int magnetization = seam.magnetization(nodes);
  const int cut = link_cut(nodes, magnetization, backend.best_row_length());
  // A half has a few maps for each node, of 4 bytes a pattern, in arrays that grow by doubling.
  const auto half = [&](int size) {
    const int arcs = std::min(size, nodes - std::abs(magnetization)) / 2;
    return 16.0 * size * static_cast<double>(kBinomials.choose(size, arcs));
  };
  return half(cut) + half(nodes - cut);
}

SpinLayout spin_layout(const SpinTerms& terms, const Backend& backend) {
  return {terms.nodes, terms.ones,
          choose_cut(terms.nodes, terms.nodes * 5 / 8, backend.best_row_length(),
                     [&](int cut) { return longest_spin_row(terms.nodes, terms.ones, cut); })};
}

std::vector<double> in_word_order(const LinkTerms& terms, const LinkLayout& layout,
                                  Backend& backend, Vector blocked) {
  std::vector<double> ordered(blocked.size);
  for (const auto& [block, base] : layout.bases()) {
    const double scale =
        std::pow(terms.balance, (std::abs(terms.magnetization) - block.lines()) / 2);
    std::vector<double> part(Index{layout.rows(block)} * layout.columns(block));
    backend.download(blocked, base, part);
    for (Index i = 0; i < std::ssize(part); ++i) {
      ordered[rank_word(kBinomials, layout.word_at(base + i))] = scale * part[i];
    }
  }
  return ordered;
}

}  // namespace robin
