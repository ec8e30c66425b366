#include "model/spin_chain.hpp"

#include <algorithm>
#include <cfloat>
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
  const auto values = eigenvalues(matrix, Order::kAscending, true);
  return {values.front().real(), values.back().real()};
}

// H is a sum of short segments that share their end nodes, and each lies between its own extreme
// eigenvalues. The segments hold the sector's ones between them, some perhaps twice, which
// tightens the bounds of a dilute sector.
Interval spectrum_range(const SpinTerms& terms) {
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

}  // namespace

SpinTerms SpinChain::terms() const {
  const Real sine = std::sin(lambda);
  return {nodes, ones, static_cast<double>(-std::cos(lambda)),
          static_cast<double>(-sine / std::tan(x1)), static_cast<double>(sine / std::tan(x2))};
}

SpectrumBounds spectrum_bounds(const SpinTerms& terms) {
  // A row has at most N + 2 terms, and no more in absolute value than this.
  const double row_sum = terms.nodes * (1 + std::abs(terms.wall_energy)) +
                         std::abs(terms.first_field) + std::abs(terms.last_field);
  return {spectrum_range(terms), spectrum_bands(terms),
          (terms.nodes + 2) * DBL_EPSILON / 2 * row_sum};
}

// By Weyl's inequality, each level is a value of the fields plus a point in the range of the rest.
std::vector<Interval> spectrum_bands(const SpinTerms& terms) {
  const double strongest = std::max(std::abs(terms.first_field), std::abs(terms.last_field));
  if (terms.nodes < 2 || strongest < 2 * terms.nodes) return {};
  const Interval rest = spectrum_range({terms.nodes, terms.ones, terms.wall_energy, 0, 0});
  std::vector<double> shifts;
  for (const int first : {0, 1}) {
    for (const int last : {0, 1}) {
      const int inner = terms.ones - first - last;
      if (inner >= 0 && inner <= terms.nodes - 2)
        shifts.push_back(first * terms.first_field + last * terms.last_field);
    }
  }
  std::ranges::sort(shifts);
  std::vector<Interval> bands;
  for (const double shift : shifts) {
    if (bands.empty() || shift + rest.low > bands.back().high + rest.width())
      bands.push_back({shift + rest.low});
    bands.back().high = shift + rest.high;
  }
  return bands.size() > 1 ? bands : std::vector<Interval>{};
}

bool has_isolated_ground_state(const SpinTerms& spin) {
  return spin.first_field * spin.last_field <= 0 ||
         std::min(std::abs(spin.first_field), std::abs(spin.last_field)) <
             (1 - spin.wall_energy) / 2;
}

}  // namespace robin
