// Vectors of the spin form, between the solver's blocked order and that of ascending words.
#pragma once

#include "engine/engines.hpp"
#include "kernels/plan/spin_plan.hpp"
#include "solver/problem.hpp"
#include "solver/solution.hpp"
#include "vectors/vector_reader.hpp"

namespace robin {

class SpinVectors {
 public:
  SpinVectors(const SpinTerms& terms, const SpinLayout& layout) : terms_(terms), layout_(layout) {}

  /// A vector on the words, in the blocked order.
  std::vector<double> as_the_solver_has(std::span<const double> x) const;
  /// Makes orthonormal eigenvectors of a solution, checks them, and gives them to the request.
  void hand_out(const Problem& problem, const Solution& solution,
                const VectorRequest& request) const;

 private:
  /// The words that share a right half are one row of the blocked vector, in the same order. This
  /// visits the rows by ascending words.
  void for_each_row(const std::function<void(Span)>& visit) const;
  void read(Backend& backend, Vector x, const std::function<void(std::span<double>)>& take) const;

  SpinTerms terms_;
  const SpinLayout& layout_;
};

}  // namespace robin
