// The unknowns of ComplexRoots: which roots are bound, and how those move.
#include <algorithm>
#include <utility>

#include "bethe/complex_roots.hpp"

namespace robin {
namespace {

/// Two points are bound if their factor is under this share of the one that it is divided by. For
/// real roots the two have one modulus.
constexpr double kBondRatio = 0.5;
/// A bond must also be shorter than this share of the distance from its points to any other. A
/// bound root has small factors with many real ones, and those are no bonds.
constexpr double kShareOfSpacing = 0.5;

}  // namespace

const ComplexRoots::Bond* ComplexRoots::bond_between(int a, int b) const {
  const auto bond = std::ranges::find_if(bonds_, [&](const Bond& other) {
    return std::minmax(other.own, other.other) == std::minmax(a, b);
  });
  return bond != bonds_.end() ? &*bond : nullptr;
}

std::vector<ComplexRoots::Bond> ComplexRoots::small_factors() const {
  const auto distance = [&](int a, int b) {
    return modulo_period(point(a) + point(b) + kI * couplings_.lambda);
  };
  const auto has_point_within = [&](int a, double radius) {
    for (int b = 0; !is_edge(a) && !is_edge(b); ++b) {
      const Complex apart = point(a) - point(b);
      if (a != b && std::abs(apart.real()) < radius && std::abs(modulo_period(apart)) < radius)
        return true;
    }
    return false;
  };
  std::vector<Bond> found = bonds_;
  std::erase_if(found, [](const Bond& bond) { return !bond.is_tight(); });
  const auto add = [&](int a, int b) {
    const Bond* known = bond_between(a, b);
    if (known != nullptr && known->is_tight()) return;
    const Complex logarithm = known != nullptr ? known->logarithm : logarithm_of(distance(a, b));
    const double radius = std::exp(logarithm.real()) / kShareOfSpacing;
    if (!has_point_within(a, radius) && !has_point_within(b, radius))
      found.push_back({a, b, logarithm});
  };
  const auto is_small = [](Complex factor, Complex divisor) {
    return std::norm(factor) < kBondRatio * kBondRatio * std::norm(divisor);
  };
  const std::vector<Terms> all = ComplexRoots(nodes_, v_, couplings_).terms();
  for (int a = 0; !is_edge(a); ++a) {
    const Terms& own = all[a / 2];
    const int side = a % 2;
    for (int edge = 0; edge < angles(); ++edge) {
      if (is_small(own.edges[2 * edge + side].sinh, own.edges[2 * edge + 1 - side].sinh))
        add(a, 2 * size() + edge);
    }
    for (int l = 0; l < a / 2; ++l) {
      const Complex other = all[l].own.value;
      if (!is_small(own.shifted[side].value - other, own.shifted[1 - side].value - other)) continue;
      add(a, std::norm(distance(a, 2 * l)) < std::norm(distance(a, 2 * l + 1)) ? 2 * l : 2 * l + 1);
    }
  }
  return found;
}

// A root can follow from only one factor, so the bonds form a forest. Prim's algorithm finds the
// one with the smallest factors, and begins with the tree that hangs from the edges.
bool ComplexRoots::find_bonds() {
  std::vector<Bond> candidates = small_factors();
  std::ranges::stable_sort(candidates, {}, [](const Bond& bond) { return bond.logarithm.real(); });
  const std::vector<Bond> before = std::exchange(bonds_, {});
  std::ranges::fill(bound_to_, -1);
  std::vector<bool> is_placed(size() + 1);
  const auto hangs_on = [&](const Bond& bond) {
    return is_placed[owner_of(bond.other)] != is_placed[bond.own / 2];
  };
  for (int trunk = size(); trunk >= 0; --trunk) {
    is_placed[trunk] = true;
    for (auto next = candidates.end();
         (next = std::ranges::find_if(candidates, hangs_on)) != candidates.end();) {
      if (is_placed[next->own / 2]) std::swap(next->own, next->other);
      is_placed[next->own / 2] = true;
      bound_to_[next->own / 2] = owner_of(next->other);
      bonds_.push_back(*next);
    }
  }
  // Of the values of v that differ by iπ, the nearest to the real axis is least disturbed by λ.
  for (Complex& v : v_) v = modulo_period(v);
  move(v_, 0, couplings_);
  return !std::ranges::is_permutation(before, bonds_, [](const Bond& a, const Bond& b) {
    return a.own == b.own && a.other == b.other;
  });
}

void ComplexRoots::move(std::span<const Complex> change, double length,
                        const BetheCouplings& couplings) {
  const Complex stretch = (couplings.lambda - couplings_.lambda) / couplings_.lambda;
  couplings_ = couplings;
  for (Bond& bond : bonds_) bond.logarithm += length * change[bond.own / 2];
  for (int j = 0; j < size(); ++j) {
    if (is_bound(j)) continue;
    v_[j] += length * change[j];
    v_[j] += times(stretch, v_[j]);
  }
  for (const Bond& bond : bonds_) {
    v_[bond.own / 2] = sign_of(bond.own) *
                       (std::exp(bond.logarithm) - (point(bond.other) + kI * couplings.lambda));
  }
}

ComplexRoots ComplexRoots::grown(int nodes, std::span<const Complex> v) const {
  ComplexRoots larger(nodes, v, couplings_);
  for (Bond bond : bonds_) {
    if (is_edge(bond.other)) bond.other += 2 * (larger.size() - size());
    larger.bound_to_[bond.own / 2] = larger.owner_of(bond.other);
    larger.bonds_.push_back(bond);
  }
  larger.move(v, 0, couplings_);
  return larger;
}

// From the leaves of the forest inwards.
void ComplexRoots::to_unknowns(std::span<Complex> columns, int rows) const {
  const auto column_of = [&](int point) {
    return columns.subspan(static_cast<std::size_t>(point / 2) * rows, rows);
  };
  for (auto bond = bonds_.rbegin(); bond != bonds_.rend(); ++bond) {
    const Complex small = std::exp(bond->logarithm);
    for (int row = 0; row < rows; ++row) {
      const Complex by_point = sign_of(bond->own) * column_of(bond->own)[row];
      if (!is_edge(bond->other)) column_of(bond->other)[row] -= sign_of(bond->other) * by_point;
      column_of(bond->own)[row] = times(by_point, small);
    }
  }
}

std::vector<Complex> ComplexRoots::settled_defects(std::span<const Complex> aims) {
  const auto wrap = [](Complex& x) { x.imag(std::remainder(x.imag(), 2 * std::numbers::pi)); };
  std::vector<Complex> defects = logarithms();
  for (std::size_t j = 0; j < aims.size(); ++j) defects[j] -= aims[j];
  for (auto bond = bonds_.rbegin(); bond != bonds_.rend(); ++bond) {
    const Complex change = -sign_of(bond->own) * defects[bond->own / 2];
    if (bond->logarithm.real() + std::max(0.0, change.real()) > kTightBond) continue;
    bond->logarithm += change;
    wrap(bond->logarithm);
    defects[bond->own / 2] = 0;
    if (!is_edge(bond->other)) defects[bond->other / 2] += sign_of(bond->other) * change;
  }
  std::ranges::for_each(defects, wrap);
  return defects;
}

}  // namespace robin
