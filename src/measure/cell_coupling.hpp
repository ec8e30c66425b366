// The coupling β(N) of a Jordan cell, from the eigenvectors of both sides (docs/logarithms.md).
#pragma once

#include "engine/solve.hpp"
#include "model/logarithmic_pair.hpp"

namespace robin {

/// Takes the sizes in ascending order. Each tells the next how many levels reach the cell.
class CellCoupling {
 public:
  struct Result {
    Eigenvalues levels;
    /// Empty if the two levels are no cell of their own, as far as rounding can tell.
    std::optional<Measurement> beta{};
    /// The same with the products of `ProjectedModes`. Empty if a grade lacks some of its levels.
    std::optional<double> projected{};
  };

  /// Throws InvalidInput if the cell is beyond reach.
  explicit CellCoupling(const LogarithmicPair& pair);

  const Chain& chain() const { return chain_; }
  /// The mode L_n needs N > n.
  int smallest_size() const;
  /// Up to the cell, as a short chain has them.
  int usual_levels() const { return usual_levels_; }

  Forecast forecast(int nodes, Options options, const Capacity& capacity) const;
  Result solve(int nodes, Options options, Backend& backend);

 private:
  Eigenvalue ground_state(int s, int nodes, Options options, Backend& backend) const;

  /// Returns whether more levels might give what is missing from the result.
  bool measure(const PairedVectors& vectors, int lowest, int cell, Result& result);
  /// Whether a chain is long enough for every level of the grades that the products pass through.
  bool holds_inner_grades(int nodes) const;

  LogarithmicPair pair_;
  std::map<Monomial, Real> singular_vector_;
  std::map<int, std::int64_t> inner_grades_;  // with the number of their levels
  Chain chain_;
  int usual_levels_ = 0;
  int levels_ = 0;  // that the last size needed
};

}  // namespace robin
