#include "engine/spectrum_bounds.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/ranking.hpp"
#include "solver/dense.hpp"

namespace robin {
namespace {

constexpr double kUnbounded = std::numeric_limits<double>::infinity();

Interval exact_range(const SpinTerms& terms, int ones) {
  const auto size = static_cast<int>(kBinomials.choose(terms.nodes, ones));
  Matrix matrix(size, size);
  for (int j = 0; j < size; ++j) {
    for_each_image(terms, unrank_word(kBinomials, j, terms.nodes, ones),
                   [&](Word to, double weight) {
                     matrix(static_cast<int>(rank_word(kBinomials, to)), j) += weight;
                   });
  }
  const auto values = eigen_system(matrix, Order::kAscending, true).values;
  return {values.front().real(), values.back().real()};
}

}  // namespace

// H is a sum of short segments that share their end nodes, and each lies between its own extreme
// eigenvalues. The segments hold the sector's ones between them, some perhaps twice, which
// tightens the bounds of a dilute sector.
Interval spectrum_bounds(const SpinTerms& terms) {
  constexpr int kBonds = 6;
  const bool count_ones = 2 * terms.ones <= terms.nodes;
  const int carriers = count_ones ? terms.ones : terms.nodes - terms.ones;
  Interval total;
  // Segments of one colour are disjoint, so they share out at most `carriers`.
  for (const int colour : {0, 1}) {
    std::vector<Interval> best(carriers + 1);  // by the number of carriers available
    for (int first = colour * kBonds; first == 0 || first + 1 < terms.nodes; first += 2 * kBonds) {
      const SpinTerms segment = terms.segment(first, std::min(kBonds + 1, terms.nodes - first));
      std::vector<Interval> next(carriers + 1, {kUnbounded, -kUnbounded});
      for (int here = 0; here <= std::min(carriers, segment.nodes); ++here) {
        const Interval range = exact_range(segment, count_ones ? here : segment.nodes - here);
        for (int all = here; all <= carriers; ++all) {
          next[all].low = std::min(next[all].low, best[all - here].low + range.low);
          next[all].high = std::max(next[all].high, best[all - here].high + range.high);
        }
      }
      best = next;
    }
    total = {total.low + best.back().low, total.high + best.back().high};
  }
  const double margin = 1e-6 * (1 + total.high - total.low);
  return {total.low - margin, total.high + margin};
}

}  // namespace robin
