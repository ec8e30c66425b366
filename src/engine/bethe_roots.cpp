#include "engine/bethe_roots.hpp"

#include <numbers>
#include <numeric>

namespace robin {
namespace {

/// The library's division guards against overflow, and takes several times as long.
Complex inverse(Complex value) { return std::conj(value) / std::norm(value); }

/// A point is z to this power.
double power_of(int point) { return point % 2 == 0 ? 1 : -1; }

}  // namespace

ComplexRoots::ComplexRoots(int nodes, std::span<const Complex> z, const BetheCouplings& couplings)
    : nodes_(nodes),
      roots_(static_cast<int>(z.size())),
      points_(points()),
      bond_of_(roots_ + 1, -1) {
  for (int j = 0; j < roots_; ++j) set_point(2 * j, z[j]);
  move(z, 0, couplings);
}

void ComplexRoots::set_point(int point, Complex value) {
  points_[point] = value;
  points_[point ^ 1] = inverse(value);
}

const ComplexRoots::Bond* ComplexRoots::bond_between(int a, int b) const {
  for (const auto& [own, other] : {std::pair(a, b), std::pair(b, a)}) {
    const int place = bond_of_[own / 2];
    if (place >= 0 && bonds_[place].own == own && bonds_[place].other == other)
      return &bonds_[place];
  }
  return nullptr;
}

// A root can follow from only one factor, so the bonds form a forest. Prim's algorithm finds the
// one with the smallest factors, and begins with the tree that hangs from the edges.
void ComplexRoots::find_bonds() {
  const double small = 1.0 / nodes_;  // below the factors of two real roots
  std::vector<Bond> candidates;
  for (int a = 0; a < 2 * roots_; ++a) {
    for (int b = 0; b < points(); ++b) {
      if (a / 2 == b / 2 || std::norm(factor(a, b)) > small * small) continue;
      const Bond* known = bond_between(a, b);
      candidates.push_back({a, b, known != nullptr ? known->logarithm : std::log(factor(a, b))});
    }
  }
  std::ranges::stable_sort(candidates, {}, [](const Bond& bond) { return bond.logarithm.real(); });
  bonds_.clear();
  std::ranges::fill(bond_of_, -1);
  std::vector<bool> is_placed(roots_ + 1);
  for (int trunk = roots_; trunk >= 0; --trunk) {
    is_placed[trunk] = true;
    const auto hangs_on = [&](const Bond& bond) {
      return is_placed[bond.other / 2] && !is_placed[bond.own / 2];
    };
    for (auto next = candidates.end();
         (next = std::ranges::find_if(candidates, hangs_on)) != candidates.end();) {
      is_placed[next->own / 2] = true;
      bond_of_[next->own / 2] = static_cast<int>(bonds_.size());
      bonds_.push_back(*next);
    }
  }
}

void ComplexRoots::move(std::span<const Complex> change, double length,
                        const BetheCouplings& couplings) {
  twice_cosine_ = couplings.twice_cosine;
  for (const int edge : {0, 1}) points_[2 * roots_ + edge] = couplings.p[edge] - twice_cosine_;
  for (int point = 0; !is_edge(point); point += 2) {
    if (bond_of_[point / 2] < 0)
      set_point(point, points_[point] * std::exp(length * change[point / 2]));
  }
  for (Bond& bond : bonds_) {
    bond.logarithm += length * change[bond.own / 2];
    set_point(bond.own, std::exp(bond.logarithm) - points_[bond.other] - twice_cosine_);
  }
}

std::vector<Complex> ComplexRoots::defects() const {
  std::vector<Complex> defects(roots_);
  for (int a = 0; !is_edge(a); ++a) {
    Complex product = 1;
    Complex sum = static_cast<double>(nodes_ - roots_) * std::log(points_[a]);
    for (int b = 0; b < points(); ++b) {
      if (a / 2 == b / 2) continue;
      if (const Bond* bond = bond_between(a, b)) {
        sum += bond->logarithm;
      } else {
        product *= factor(a, b);
      }
    }
    defects[a / 2] += power_of(a) * (sum + std::log(product));
  }
  for (Complex& defect : defects) defect.imag(std::remainder(defect.imag(), 2 * std::numbers::pi));
  return defects;
}

std::vector<Complex> ComplexRoots::jacobian() const {
  // First by each log z, and without the factors that are unknowns.
  std::vector<Complex> matrix(static_cast<std::size_t>(roots_) * roots_);
  const auto entry = [&](int row, int column) -> Complex& {
    return matrix[static_cast<std::size_t>(column) * roots_ + row];
  };
  const auto speed = [&](int point) { return power_of(point) * points_[point]; };
  for (int a = 0; !is_edge(a); ++a) {
    Complex sum = 0;
    for (int b = 0; b < points(); ++b) {
      if (a / 2 == b / 2 || bond_between(a, b) != nullptr) continue;
      const Complex slope = power_of(a) * inverse(factor(a, b));
      sum += slope;
      if (!is_edge(b)) entry(a / 2, b / 2) += slope * speed(b);
    }
    entry(a / 2, a / 2) += static_cast<double>(nodes_ - roots_) + sum * speed(a);
  }
  // Then the chain rule, from the leaves of the forest inwards.
  for (auto bond = bonds_.rbegin(); bond != bonds_.rend(); ++bond) {
    const int own = bond->own / 2;
    const int other = bond->other / 2;
    const Complex small = std::exp(bond->logarithm);
    for (int row = 0; row < roots_; ++row) {
      const Complex by_point = entry(row, own) * inverse(speed(bond->own));
      if (!is_edge(bond->other)) entry(row, other) -= by_point * speed(bond->other);
      entry(row, own) = by_point * small;
    }
    entry(own, own) += power_of(bond->own);
    if (!is_edge(bond->other)) entry(other, own) += power_of(bond->other);
  }
  return matrix;
}

Complex ComplexRoots::energy() const {
  return -std::accumulate(points_.begin(), points_.end() - 2,
                          static_cast<double>(roots_) * twice_cosine_);
}

double ComplexRoots::distortion_from(const ComplexRoots& before) const {
  double largest = 0;
  for (int a = 0; !is_edge(a); ++a) {
    for (int b = 0; b < a; ++b) {
      const Complex distance = before.points_[a] - before.points_[b];
      largest =
          std::max(largest, std::norm(points_[a] - points_[b] - distance) / std::norm(distance));
    }
  }
  return std::sqrt(largest);
}

}  // namespace robin
