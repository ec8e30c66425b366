#include "kernels/plan/half_moves.hpp"

#include "kernels/parallel.hpp"
#include "kernels/ranking.hpp"

namespace robin {
namespace {

std::optional<Pattern> before_join(HalfMove move, Pattern half) {
  const int at = move.at;
  switch (move.kind) {
    case HalfMove::kKeep:
      return half;
    case HalfMove::kReconnect:
      if (is_small_arc(half, at) || are_both_lines(half, at)) break;
      return reconnect(half, at);
    case HalfMove::kIfNeighbours: {
      const int node = nth_bit(half.lines, at);
      if (!has(move.bonds, node) || !are_both_lines(half, node)) break;
      return half;
    }
    case HalfMove::kIfLine:
      if (!has(half.lines, at)) break;
      return half;
    case HalfMove::kCutArc:
      if (has(half.lines, at)) break;
      return cut_arc(half, at);
    case HalfMove::kAddOuterArc:
      return Pattern{(half.opens << 2) | 1, half.lines << 2};
    case HalfMove::kStripOuterArc:
      if (!is_small_arc(half, 0)) break;
      return Pattern{half.opens >> 2, half.lines >> 2};
  }
  return std::nullopt;
}

}  // namespace

HalfPatterns::HalfPatterns(int nodes, int lines, int threads)
    : nodes_(nodes), threads_(threads), patterns_(kBinomials.patterns(nodes, lines)) {
  for_each_in_batches(size(), threads, [&](Index rank) {
    patterns_[rank] = unrank_pattern(kBinomials, rank, nodes, lines);
  });
}

HalfMap HalfPatterns::tabulate(HalfMove move, std::span<const double> bonds) const {
  HalfMap map(patterns_.size());
  const bool joins_lines = move.kind == HalfMove::kIfNeighbours;
  if (!bonds.empty() && (joins_lines || move.kind == HalfMove::kReconnect))
    map.weights.resize(map.size());
  for_each_in_batches(size(), threads_, [&](Index rank) {
    auto image = before_join(move, patterns_[rank]);
    if (image && move.join >= 0) image = join_lines(*image, move.join);
    map[rank] = image ? static_cast<int>(rank_pattern(kBinomials, *image)) : kNoRow;
    if (image && !map.weights.empty())
      map.weights[rank] = bonds[joins_lines ? nth_bit(patterns_[rank].lines, move.at) : move.at];
  });
  return map;
}

void HalfPatterns::add_loops(Word bonds, double weight, std::vector<double>& diagonal) const {
  for_each_in_batches(size(), threads_, [&](Index i) {
    int loops = 0;
    for (int j = 0; j + 1 < nodes_; ++j)
      loops += has(bonds, j) && is_small_arc(patterns_[i], j) ? 1 : 0;
    diagonal[i] += loops * weight;
  });
}

}  // namespace robin
