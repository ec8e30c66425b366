// What the engines that diagonalise a matrix on words have in common.
#pragma once

#include "engine/engines.hpp"

namespace robin {

struct LoadedProblem;

class MatrixEngine : public EngineRules {
 public:
  void check_size(const Seam& seam, int nodes) const override;
  /// Of Arnoldi's method.
  Demand demand(const Seam& seam, int nodes, const Options& options,
                const Capacity& capacity) const override;
  void adjust(Demand& demand, const Chain& chain, int nodes, const Options& options,
              const Extras& extras, const Capacity& capacity) const override;

 protected:
  /// As far as the options and the size go.
  virtual bool uses_floats(const Chain& chain, int nodes, const Options& options,
                           const Extras& extras) const;
  bool uses_floats(const Solve& solve) const {
    return uses_floats(solve.chain, solve.nodes, solve.options, solve.extras);
  }

  static Demand demand_with(Room room, double steps, const Seam& seam, int nodes,
                            const Capacity& capacity);
  /// The checkpoint's, if there is one.
  static int settled_cut(const Solve& solve, int proposed);
};

/// Link states with one edge or two: on Hᵀ, which is the cheaper, unless right eigenvectors are
/// wanted.
class LinkStateEngine : public MatrixEngine {
 public:
  void adjust(Demand& demand, const Chain& chain, int nodes, const Options& options,
              const Extras& extras, const Capacity& capacity) const override;
  BlockedPlan plan(const Chain& chain, int nodes, VectorSide side,
                   const Capacity& capacity) const override;

 protected:
  /// `finish` adds the bounds and solves the problem.
  Eigenvalues on_link_states(
      const Solve& solve,
      const std::function<Eigenvalues(LoadedProblem&, const LinkLayout&)>& finish) const;
};

/// A plan on the solve's back end, and its problem with all that holds for any form of H.
struct LoadedProblem {
  LoadedProblem(const Solve& solve, BlockedPlan plan, bool in_floats_too);

  /// With one edge, the bounds, the bands and the rounding follow from the spin form.
  void bound_by_spin_form(const Solve& solve);

  std::unique_ptr<Backend> floats;
  std::unique_ptr<BlockedOperator> float_op;
  std::unique_ptr<BlockedOperator> op;
  Problem problem;
};

}  // namespace robin
