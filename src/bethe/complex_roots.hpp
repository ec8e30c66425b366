// The Bethe equations for complex roots and complex couplings (docs/bethe.md). Root j has the two
// *points* w = ±v_j, and each boundary angle has the point −i(y + λ/2). Any two points have the
// *factor* f(w, w′) = sinh(w + w′ + iλ). The equations say that for each root
//
//     [sinh(v − iλ/2) / sinh(v + iλ/2)]^2N  Π f(v, w′) / f(−v, w′) = 1,
//
// where w′ runs over the points of the other roots and of the edges.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "bethe/hyperbolic.hpp"

namespace robin {

struct BetheCouplings {
  Complex lambda;
  std::vector<Complex> y;
};

/// A root that is bound to an edge, or to another root in a string, makes one factor exponentially
/// small. That is a *bond*, and the root's unknown is then the logarithm of w + w′ + iλ. The
/// unknown of any other root is v.
class ComplexRoots {
 public:
  ComplexRoots(int nodes, std::span<const Complex> v, const BetheCouplings& couplings);

  int nodes() const { return nodes_; }
  int size() const { return static_cast<int>(v_.size()); }
  const BetheCouplings& couplings() const { return couplings_; }
  std::span<const Complex> rapidities() const { return v_; }
  bool is_bound(int root) const { return bound_to_[root] >= 0; }

  /// Chooses the unknowns anew, for the factors that are small now. Returns whether they changed.
  bool find_bonds();
  /// Adds `length` times `change` to the unknowns, and goes to other couplings. Each unbound v
  /// scales with λ, which keeps the real roots nearly in their places.
  void move(std::span<const Complex> change, double length, const BetheCouplings& couplings);
  /// The same bonds on a longer chain. `v` has a new value for each root, and then the new roots.
  ComplexRoots grown(int nodes, std::span<const Complex> v) const;

  /// The logarithm of each equation's left side, less `aims` if there are any, with its phase
  /// between ±π. A bond may be so tight that its size moves no root. That size is first set so as
  /// to solve the bond's own equation.
  std::vector<Complex> settled_defects(std::span<const Complex> aims = {});
  /// How much rounding each of them may hold.
  std::vector<double> rounding_of_defects() const;
  /// Their derivatives by the unknowns, column by column.
  std::vector<Complex> jacobian() const;

  struct Energy {
    std::complex<long double> value;  // less the chain's constant
    double rounding = 0;
    std::vector<Complex> gradient{};  // by the unknowns
  };
  Energy energy() const;

  /// How far a change of the unknowns goes. At 1, the equations are far from linear.
  double length_of(std::span<const Complex> change) const;
  /// The largest relative change, from `before`, in the distance of two points. Where two meet, the
  /// equations have a solution that is no state.
  double distortion_from(const ComplexRoots& before) const;
  /// Whether these are the roots of `other` in any order. Both must have the same couplings.
  bool coincide_with(const ComplexRoots& other, double tolerance) const;

 private:
  /// The logarithm of a bond so tight that its size is lost in the rounding of a root.
  static constexpr double kTightBond = -36;

  /// The point `own` follows from the point `other`: their sum is e^logarithm − iλ. Root j has the
  /// points 2j and 2j + 1, and those of the edges come last.
  struct Bond {
    int own;
    int other;
    Complex logarithm;

    bool is_tight() const { return logarithm.real() <= kTightBond; }
    /// sinh x / x and x coth x, for x = e^logarithm.
    std::pair<Complex, Complex> corrections() const;
  };

  /// What the equations need of one root. The two factors of ±v with another root u multiply to
  /// sinh²(v ± iλ) − sinh² u.
  struct Terms {
    Square own;
    std::array<Square, 2> shifted;      // at v + iλ and v − iλ
    std::array<Hyperbolic, 2> bulk;     // at v − iλ/2 and v + iλ/2
    std::array<Hyperbolic, 8> edges{};  // [2·angle + side]: the factor of that angle with v or −v
  };

  /// A point is v times this.
  static double sign_of(int point) { return point % 2 == 0 ? 1 : -1; }
  bool is_edge(int point) const { return point >= 2 * size(); }
  int angles() const { return static_cast<int>(couplings_.y.size()); }
  int angle_of(int point) const { return point - 2 * size(); }
  /// Its root, or size() for an edge.
  int owner_of(int point) const { return std::min(point / 2, size()); }
  std::span<const Hyperbolic> edge_factors(const Terms& terms) const {
    return std::span(terms.edges).first(2 * couplings_.y.size());
  }
  /// Whether the factors of two roots have to be taken one by one, or not at all.
  bool are_special(int j, int l) const { return j == l || bound_to_[j] == l || bound_to_[l] == j; }
  Complex point(int index) const;
  const Bond* bond_between(int a, int b) const;
  std::vector<Bond> small_factors() const;
  std::vector<Terms> terms() const;
  std::vector<Complex> logarithms() const;
  /// Calls `visit(a, b, w + w′ + iλ)` for each factor of two bound roots but their bond.
  template <class Visit>
  void for_each_loose_factor(Visit visit) const;
  /// The chain rule: turns columns of derivatives by each v into those by the unknowns.
  void to_unknowns(std::span<Complex> columns, int rows) const;

  int nodes_;
  BetheCouplings couplings_;
  std::vector<Complex> v_;
  std::vector<Bond> bonds_;    // each comes after the one that fixes its `other`
  std::vector<int> bound_to_;  // for each root: another root, size() for an edge, or −1
};

}  // namespace robin
