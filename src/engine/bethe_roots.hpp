// The Bethe equations for complex roots and complex couplings (docs/method.md). With
// p = cos λ − sin λ cot y, each of the M roots z_j makes A_j(z) = A_j(1/z), where
//
//     A_j(z) = z^(N−M) (z + p₁)(z + p₂) Π_{l≠j} (z + z_l + 2 cos λ)(z + 1/z_l + 2 cos λ)
#pragma once

#include <array>
#include <vector>

#include "solver/matrix.hpp"

namespace robin {

struct BetheCouplings {
  Complex twice_cosine;
  std::array<Complex, 2> p;
};

/// Each factor of A is 2 cos λ plus the sum of two *points*. Root j has the points 2j and 2j + 1,
/// which are z_j and 1/z_j, and the two edges follow with p − 2 cos λ.
///
/// A root that is bound to an edge or to another root makes one factor exponentially small. The
/// logarithm of that factor is then its unknown. For any other root the unknown is log z.
class ComplexRoots {
 public:
  ComplexRoots(int nodes, std::span<const Complex> z, const BetheCouplings& couplings);

  /// Chooses the unknowns anew, for the factors that are small now.
  void find_bonds();
  /// Adds `length` times `change` to the unknowns, and goes to other couplings.
  void move(std::span<const Complex> change, double length, const BetheCouplings& couplings);

  /// log A_j(z_j) − log A_j(1/z_j), up to 2πi.
  std::vector<Complex> defects() const;
  /// Their derivatives by the unknowns, column by column.
  std::vector<Complex> jacobian() const;

  /// Less the chain's constant.
  Complex energy() const;
  /// The largest relative change, from `before`, in the distance of two points. Where two meet, the
  /// equations have a solution that is no state.
  double distortion_from(const ComplexRoots& before) const;

 private:
  /// The root of point `own` follows from point `other` and their factor.
  struct Bond {
    int own;
    int other;
    Complex logarithm;
  };

  int points() const { return 2 * roots_ + 2; }
  bool is_edge(int point) const { return point >= 2 * roots_; }
  Complex factor(int a, int b) const { return points_[a] + points_[b] + twice_cosine_; }
  /// Null unless the factor of these points is an unknown.
  const Bond* bond_between(int a, int b) const;
  void set_point(int point, Complex value);

  int nodes_;
  int roots_;
  Complex twice_cosine_;
  std::vector<Complex> points_;
  std::vector<Bond> bonds_;   // each comes after the one that fixes its `other`
  std::vector<int> bond_of_;  // for each root and for the edges: a place in `bonds_`, or −1
};

}  // namespace robin
