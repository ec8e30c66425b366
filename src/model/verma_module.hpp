// The Virasoro algebra on a Verma module, and its singular vectors. `Number` is exact or not.
#pragma once

#include <algorithm>
#include <map>
#include <numeric>

#include "model/partitions.hpp"

namespace robin {

/// {a, b, …} with a ≥ b ≥ … stands for L₋ₐ L₋ᵦ ⋯ on the highest weight.
using Monomial = Partition;

template <class Number>
class VermaModule {
 public:
  using State = std::map<Monomial, Number>;

  VermaModule(Number central_charge, Number weight)
      : central_charge_(central_charge), weight_(weight) {}

  /// L_n on a monomial.
  State act(int n, const Monomial& monomial) const {
    if (n == 0)
      return {{monomial, weight_ + Number(std::reduce(monomial.begin(), monomial.end()))}};
    if (n < 0 && (monomial.empty() || -n >= monomial[0])) return {{with_first(-n, monomial), 1}};
    State image;
    if (monomial.empty()) return image;
    // L_n L₋ₐ = L₋ₐ L_n + (n + a) L_{n−a} + c (n³ − n)/12 if n = a.
    const int a = monomial[0];
    const Monomial rest(monomial.begin() + 1, monomial.end());
    for (const auto& [inner, factor] : act(n, rest)) add(factor, act(-a, inner), image);
    add(n + a, act(n - a, rest), image);
    if (n == a) add(central_charge_ * (n * n * n - n) / 12, {{rest, 1}}, image);
    return image;
  }

  /// The one with the coefficient 1 of L₋₁^level. The module must have one at this level.
  ///
  /// A positive mode annihilates it. Where a monomial's smallest part above 1 is k, L_{k−1} turns
  /// that part into a 1. The only others with the same image have more 1s, or more parts. So in
  /// that order, each coefficient follows from those before it.
  State singular_vector(int level) const {
    std::vector<Monomial> monomials = partitions_of(level, level, level);
    std::ranges::sort(monomials, std::greater{}, [](const Monomial& monomial) {
      return std::pair(std::ranges::count(monomial, 1), monomial.size());
    });
    State vector{{monomials[0], 1}};
    for (std::size_t i = 1; i < monomials.size(); ++i) {
      Monomial target = monomials[i];
      int& smallest = *(std::ranges::find(target, 1) - 1);
      const int mode = smallest - 1;
      smallest = 1;
      Number known = 0;
      for (const auto& [earlier, factor] : vector)
        known = known + factor * act(mode, earlier)[target];
      vector[monomials[i]] = Number(0) - known / act(mode, monomials[i])[target];
    }
    return vector;
  }

 private:
  static Monomial with_first(int part, Monomial monomial) {
    monomial.insert(monomial.begin(), part);
    return monomial;
  }
  static void add(Number factor, const State& state, State& sum) {
    for (const auto& [monomial, own] : state) sum[monomial] = sum[monomial] + factor * own;
  }

  Number central_charge_;
  Number weight_;
};

}  // namespace robin
