// An operator as a weighted sum of the generators of the algebra.
#pragma once

#include <vector>

namespace robin {

struct Generator {
  enum Kind { kLeftEdge, kBond, kRightEdge };

  Kind kind;
  int bond = 0;  // the j of e_j, from 1 to N − 1
};

struct OperatorSum {
  struct Term {
    double weight;
    Generator generator;
  };

  std::vector<Term> terms;
};

/// e_j, F, and the left edge's f₀.
inline OperatorSum bond_generator(int j) { return {{{1, {Generator::kBond, j}}}}; }
inline OperatorSum right_generator() { return {{{1, {Generator::kRightEdge}}}}; }
inline OperatorSum left_generator() { return {{{1, {Generator::kLeftEdge}}}}; }

inline OperatorSum operator*(double factor, OperatorSum sum) {
  for (OperatorSum::Term& term : sum.terms) term.weight *= factor;
  return sum;
}

inline OperatorSum operator+(OperatorSum sum, const OperatorSum& more) {
  sum.terms.insert(sum.terms.end(), more.terms.begin(), more.terms.end());
  return sum;
}

}  // namespace robin
