// The double-row transfer matrix D(u), from the same generators as H (docs/physics.md).
#pragma once

#include "engine/solve.hpp"
#include "engine/step_check.hpp"
#include "robin/transfer.hpp"

namespace robin {

struct TransferFactor {
  std::function<PlanWithRules()> plan;
  int uses;  // in one product with D(u)
};

/// Which matrix stands for D(u).
struct TransferForm {
  VectorSide side = VectorSide::kLeft;  // whose eigenvectors it has, so the left one is transposed
  /// A solver gets D(u)/κ̃₀(u), balanced like H. The factor κ̃₀ is kept out because it vanishes at
  /// u = −ξ, which is the isotropic point λ/2 at the default ξ.
  bool is_for_solver = true;
};

/// That of the N nodes on which D(u) acts.
LinkLayout transfer_layout(const Chain& chain, int nodes, const Capacity& capacity);

/// The map to N + 2 nodes; there e_{−1}, e_0, …, e_{N−1} and F; and the map back.
std::vector<TransferFactor> transfer_factors(const Chain& chain, int nodes,
                                             const Capacity& capacity, TransferForm form = {});

class TransferOperator final : public Operator {
 public:
  TransferOperator(const Chain& chain, int nodes, Real u, Backend& backend, TransferForm form = {});

  const LinkLayout& layout() const { return layout_; }
  void step(Step step, Vector x, Vector z, Vector y) override;

 private:
  Backend& backend_;
  VectorSide side_;
  LinkLayout layout_;
  Step face_;      // X = s(λ − u) + s(u) e
  Step boundary_;  // K = Γ(u) + s(2u) F
  double normalisation_;
  std::vector<std::unique_ptr<Operator>> factors_;
  Storage wide_;  // two vectors on N + 2 nodes
};

/// Throws InvalidInput if the boundary has none.
void require_transfer_matrix(const Chain& chain);

/// Throws InvalidInput where D(u) does not exist or vanishes.
void check_transfer(const Chain& chain, int nodes, Real u);

/// Whether u or λ − u is so near π/2, where D(u) vanishes, that cancellation costs digits.
bool is_near_transfer_zero(Real lambda, Real u);

/// Makes every check that can refuse the solve, and allocates nothing.
Forecast transfer_forecast(const Chain& chain, int nodes, Real u, const Options& options,
                           const Capacity& capacity);

/// Eigenvalues of D(u)/κ̃₀(u) become those of the paper's D(u).
Eigenvalues in_paper_normalisation(Eigenvalues reduced, const Chain& chain, Real u);

/// Of D(u)/κ̃₀(u), by falling modulus.
Eigenvalues transfer_eigenvalues(const Chain& chain, int nodes, Real u, const Options& options,
                                 Backend& backend);

}  // namespace robin
