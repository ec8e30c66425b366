#include "model/boundary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

namespace robin {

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

std::optional<std::int64_t> Boundary::dimension(int nodes) const {
  constexpr auto kMost = std::numeric_limits<std::int64_t>::max();
  const WordSet set = words(nodes);
  __extension__ __int128 total = 0;
  for (int ones = std::max(0, set.fewest_ones); ones <= std::min(nodes, set.most_ones); ++ones) {
    const int fewer = std::min(ones, nodes - ones);
    __extension__ __int128 binomial = 1;
    for (int k = 1; k <= fewer && binomial <= kMost; ++k)
      binomial = binomial * (nodes - fewer + k) / k;
    total += binomial;
    if (total > kMost) return std::nullopt;
  }
  return static_cast<std::int64_t>(total);
}

void Boundary::require_states(int nodes) const {
  if (nodes >= smallest_size(parity_of(nodes))) return;
  throw InvalidInput("N",
                     fmt::format("the sector w = {}, d = {} is empty at N = {}", sector_.seam_width,
                                 sector_.defects, nodes),
                     fmt::format("it has states for even N from {} and for odd N from {}",
                                 smallest_size(Parity::kEven), smallest_size(Parity::kOdd)));
}

SpinChain Boundary::spin_form(int /*nodes*/) const {
  require(kind_, &BoundaryKind::has_spin_form, "", "the spin form",
          "work on the link states, whose H is not symmetric");
  throw Error(std::string("the spin form of ") + kind_.title + " is missing");
}

std::vector<double> Boundary::tower_weights(Parity parity, double /*reach*/) const {
  return {static_cast<double>(predict(parity).weight)};
}

LinkTerms Boundary::generators_with(const RobinEdge& edge, int nodes) const {
  const int width = seam().width;
  const auto fugacity = [&](int k) { return edge.shifted_fugacity(k + width - edge.seam_width()); };
  LinkTerms terms;
  static_cast<WordSet&>(terms) = words(nodes);
  terms.seam_width = width;
  terms.defects = seam().defects;
  terms.beta = static_cast<double>(edge.beta());
  terms.beta1 = fugacity(0);
  terms.beta2 = fugacity(-1);
  terms.robin_loop = fugacity(-width - 1);
  for (int k = 0; k <= std::min(width, nodes); ++k)
    terms.phi[k] = (k % 2 == 0 ? 1 : -1) * (k < width ? fugacity(k - width) : 1);
  return terms;
}

}  // namespace robin
