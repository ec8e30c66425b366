#include "model/boundary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

namespace robin {
namespace {

__extension__ using WideCount = __int128;

/// A count stops here, short of an overflow at any N. The sector then has over 2⁶³ states, whatever
/// its limit on zeros leaves out.
constexpr WideCount kHugeCount = WideCount{1} << 95;

WideCount count_without_limit(const WordSet& set) {
  WideCount total = 0;
  const int nodes = set.nodes;
  for (int ones = std::max(0, set.fewest_ones);
       ones <= std::min(nodes, set.most_ones) && total <= kHugeCount; ++ones) {
    const int fewer = std::min(ones, nodes - ones);
    WideCount binomial = 1;
    for (int k = 1; k <= fewer && binomial <= kHugeCount; ++k)
      binomial = binomial * (nodes - fewer + k) / k;
    total += binomial;
  }
  return total;
}

}  // namespace

Boundary::Boundary(const BoundaryKind& kind, const Sector& sector) : kind_(kind), sector_(sector) {
  check_count("w", sector.seam_width);
  check_count("d", sector.defects);
}

void Boundary::check_count(const char* parameter, int count) {
  constexpr int kMost = 10'000;
  if (count >= 0 && count <= kMost) return;
  throw InvalidInput(parameter, mention(parameter, std::to_string(count)) + " is out of range",
                     fmt::format("it must be from 0 to {}", kMost));
}

int Boundary::smallest_size(Parity parity) const {
  const int least = parity == Parity::kEven ? 2 : 1;
  return std::max(least, words(least).fewest_lines());
}

bool Boundary::has_states(int nodes) const {
  const Parity parity = parity_of(nodes);
  return only_parity().value_or(parity) == parity && nodes >= smallest_size(parity);
}

std::optional<std::int64_t> Boundary::dimension(int nodes) const {
  const WordSet set = words(nodes);
  WideCount total = count_without_limit(set);
  if (total > 0 && total <= kHugeCount && set.most_zeros != kAnyZeros)
    total -= count_without_limit(set.reflected());
  if (total > std::numeric_limits<std::int64_t>::max()) return std::nullopt;
  return static_cast<std::int64_t>(total);
}

int Boundary::levels_at(int nodes, int wanted) const {
  return static_cast<int>(std::min<Index>(wanted, dimension(nodes).value_or(wanted)));
}

std::vector<Parity> Boundary::parities_among(std::vector<Parity> parities) const {
  const auto only = only_parity();
  if (!only || parities.empty()) return parities;
  if (std::ranges::count(parities, *only) > 0) return {*only};
  throw InvalidInput(
      "parity",
      fmt::format("{} needs N + w + d to be even, so here N is {}", kind_.title, name_of(*only)),
      "leave out " + mention("parity"));
}

void Boundary::require_states(int nodes) const {
  if (has_states(nodes)) return;
  const auto only = only_parity();
  throw InvalidInput(
      "N",
      fmt::format("the sector w = {}, d = {} is empty at N = {}", sector_.seam_width,
                  sector_.defects, nodes),
      only ? fmt::format("{} needs N + w + d to be even, and has states for {} N from {}",
                         kind_.title, name_of(*only), smallest_size(*only))
           : fmt::format("it has states for even N from {} and for odd N from {}",
                         smallest_size(Parity::kEven), smallest_size(Parity::kOdd)));
}

SpinChain Boundary::spin_form(int /*nodes*/) const {
  throw InvalidInput(fmt::format("this model, with {}, has no spin form", title()),
                     "work on the link states, whose H is not symmetric");
}

std::vector<TowerModule> Boundary::towers(Parity parity, double /*reach*/) const {
  const Prediction lowest = predict(parity);
  return {{static_cast<double>(lowest.weight), lowest.null_level}};
}

LinkTerms Boundary::bulk_generators(int nodes) const {
  LinkTerms terms;
  static_cast<WordSet&>(terms) = words(nodes);
  terms.seam_width = seam().width;
  terms.defects = seam().defects;
  terms.beta = static_cast<double>(Bulk(sector_.lambda).beta());
  return terms;
}

LinkTerms Boundary::generators_with(const RobinEdge& edge, int nodes) const {
  const int width = seam().width;
  const auto fugacity = [&](int k) { return edge.shifted_fugacity(k + width - edge.seam_width()); };
  LinkTerms terms = bulk_generators(nodes);
  terms.beta1 = fugacity(0);
  terms.beta2 = fugacity(-1);
  terms.robin_loop = fugacity(-width - 1);
  for (int k = 0; k <= std::min(width, nodes); ++k)
    terms.phi[k] = (k % 2 == 0 ? 1 : -1) * (k < width ? fugacity(k - width) : 1);
  return terms;
}

}  // namespace robin
