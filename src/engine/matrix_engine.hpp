// What the engines that diagonalise a matrix on words have in common.
#pragma once

#include "engine/engines.hpp"
#include "engine/step_check.hpp"

namespace robin {

class MatrixEngine : public EngineRules {
 public:
  void check_size(const Boundary& boundary, int nodes) const override;
  bool has_vectors() const override { return true; }
  std::vector<int> sequence(const Boundary& boundary, Parity parity, int max_nodes,
                            int levels) const override;

 protected:
  explicit MatrixEngine(Engine id) : id_(id) {}

  /// For so many products with the operator.
  static Demand demand_with(Room room, double steps, const Boundary& boundary, int nodes,
                            const Capacity& capacity);
  /// A saved search goes on with just the room that it had.
  static void hold_to_checkpoint(Demand& demand, const SolveRequest& request);

 private:
  Engine id_;
};

/// Whether the options and the size allow steps in floats.
bool allows_floats(Index dimension, const Options& options, const SolveRequest& request);

/// The checkpoint's, if there is one.
int settled_cut(const SolveContext& solve, int proposed);

/// A plan on the solve's back end, checked there, and its problem with all that holds for any form
/// of H.
struct LoadedProblem {
  LoadedProblem(const SolveContext& solve, PlanWithRules plan, SpectrumBounds bounds,
                bool in_floats_too, VectorSet room);

  /// Takes a guess in the solver's order. The problem's bounds and its goal must be set by now.
  void start_from(std::vector<double> guess);

  std::unique_ptr<Backend> floats;
  OperatorPair ops;
  Problem problem;
  std::vector<double> start;
};

}  // namespace robin
