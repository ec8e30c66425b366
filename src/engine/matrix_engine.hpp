// What the engines that diagonalise a matrix on words have in common.
#pragma once

#include "engine/engines.hpp"

namespace robin {

class MatrixEngine : public EngineRules {
 public:
  void check_size(const Boundary& boundary, int nodes) const override;
  std::vector<int> sequence(const Boundary& boundary, Parity parity, int max_nodes) const override;
  /// Of Arnoldi's method.
  Demand demand(const Boundary& boundary, int nodes, const Options& options,
                const Capacity& capacity) const override;
  void adjust(Demand& demand, const Chain& chain, int nodes, const Options& options,
              const Extras& extras, const Capacity& capacity) const override;

 protected:
  explicit MatrixEngine(Engine id) : id_(id) {}

  /// As far as the options and the size go.
  virtual bool uses_floats(const Chain& chain, int nodes, const Options& options,
                           const Extras& extras) const;
  bool uses_floats(const Solve& solve) const {
    return uses_floats(solve.chain, solve.nodes, solve.options, solve.extras);
  }

  static Demand demand_with(Room room, double steps, const Boundary& boundary, int nodes,
                            const Capacity& capacity);
  /// The checkpoint's, if there is one.
  static int settled_cut(const Solve& solve, int proposed);

 private:
  Engine id_;
};

/// A plan on the solve's back end, and its problem with all that holds for any form of H.
struct LoadedProblem {
  LoadedProblem(const Solve& solve, BlockedPlan plan, SpectrumBounds bounds, bool in_floats_too);

  std::unique_ptr<Backend> floats;
  std::unique_ptr<BlockedOperator> float_op;
  std::unique_ptr<BlockedOperator> op;
  Problem problem;
};

}  // namespace robin
