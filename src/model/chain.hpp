// A sector whose parameters have been checked, with all that follows from them at once.
#pragma once

#include <cmath>

#include "kernels/ranking.hpp"
#include "model/numbers.hpp"
#include "robin/errors.hpp"
#include "robin/types.hpp"

namespace robin {

/// H does not exist at these parameters.
class SingularCoupling : public InvalidInput {
 public:
  using InvalidInput::InvalidInput;
};

/// The link states of width w with d defects, which do not depend on any angle.
struct Seam {
  /// Throws InvalidInput for a negative or absurd count.
  Seam(int seam_width, int defect_count);
  /// Also for defects with two edges.
  explicit Seam(const Sector& sector);

  int width;                   // w
  int defects;                 // d
  bool has_two_edges = false;  // the seams then only shift angles, and every word is a state

  /// m: the words have (N + m)/2 ones. With two edges, kAllWords.
  int magnetization(int nodes) const {
    if (has_two_edges) return kAllWords;
    return (nodes + width + defects) % 2 == 0 ? width - defects : width + defects + 1;
  }
  int smallest_size(Parity parity) const;
  WordSet words(int nodes) const { return {nodes, magnetization(nodes)}; }
  /// Empty if it exceeds 64 bits.
  std::optional<std::int64_t> dimension(int nodes) const;
  /// Throws InvalidInput if there are no states on so many nodes.
  void require_states(int nodes) const;
};

class Chain {
 public:
  /// Throws InvalidInput, or SingularCoupling.
  explicit Chain(const Sector& sector);

  const Sector& sector() const { return sector_; }
  const Seam& seam() const { return seam_; }
  bool has_two_edges() const { return seam_.has_two_edges; }
  /// The left Robin edge, as the right edge of a chain of its own. All below is of the right edge.
  Chain left_edge() const;
  Real lambda() const { return lambda_; }
  Real xi() const { return xi_; }
  Real alpha() const { return alpha_; }
  Real x1() const { return xi_ + (seam_.width + 1) * lambda_; }
  Real x2() const { return xi_ + alpha_; }

  /// s(x) = sin x / sin λ.
  Real s(Real x) const { return std::sin(x) / std::sin(lambda_); }
  /// R s(x), with R = 2 sin(λ/2): the form of every boundary fugacity.
  Real fugacity(Real x) const { return 2 * std::sin(lambda_ / 2) * s(x); }
  /// Γ(u) = R s(x₁ − u) s(x₂ + u). H holds F with the weight −1/Γ(0).
  Real gamma(Real u) const { return fugacity(x1() - u) * s(x2() + u); }
  Real beta() const { return 2 * std::cos(lambda_); }
  /// The velocity of sound.
  Real velocity() const { return kPi * std::sin(lambda_) / lambda_; }
  /// g = p/p′.
  Real coupling() const { return 1 - lambda_ / kPi; }

 private:
  Sector sector_;
  Seam seam_;
  Real lambda_;
  Real xi_;
  Real alpha_;
};

/// Throws InvalidInput, saying that `what` needs one Robin edge, and the remedy.
void require_one_edge(const Sector& sector, const std::string& what, const Message& remedy);

/// The sector that has this one's left edge on the right.
Sector left_edge_of(const Sector& sector);

/// Throws InvalidInput unless 0 < λ < π.
void check_lambda(double lambda);

Real xi_of(const Sector& sector);
Real alpha_of(const Sector& sector);

/// The α at which the boundary fugacities are in the ratio β₁ : β₂.
double alpha_from_fugacities(double lambda, double beta1, double beta2);

}  // namespace robin
