#include "bethe/complex_roots.hpp"

#include <algorithm>
#include <cfloat>
#include <numbers>
#include <utility>

namespace robin {

std::pair<Complex, Complex> ComplexRoots::Bond::corrections() const {
  if (is_tight()) return {1, 1};  // x may underflow
  const Complex x = std::exp(logarithm);
  const Hyperbolic at = Hyperbolic::of(x);
  return {at.sinh / x, at.coth() * x};
}

ComplexRoots::ComplexRoots(int nodes, std::span<const Complex> v, const BetheCouplings& couplings)
    : nodes_(nodes), couplings_(couplings), v_(v.begin(), v.end()), bound_to_(v.size(), -1) {}

Complex ComplexRoots::point(int index) const {
  return is_edge(index) ? -kI * (couplings_.y[angle_of(index)] + couplings_.lambda / 2.0)
                        : sign_of(index) * v_[index / 2];
}

std::vector<ComplexRoots::Terms> ComplexRoots::terms() const {
  const Complex shift = kI * couplings_.lambda;
  const Hyperbolic whole = Hyperbolic::of(shift);
  const Hyperbolic half = Hyperbolic::of(shift / 2.0);
  std::vector<Hyperbolic> edges(angles());
  for (int i = 0; i < angles(); ++i) edges[i] = Hyperbolic::of(point(2 * size() + i) + shift);
  std::vector<Terms> all;
  all.reserve(v_.size());
  for (const Complex v : v_) {
    const Hyperbolic at = Hyperbolic::of(v);
    all.push_back({Square(at), {Square(at + whole), Square(at + -whole)}, {at + -half, at + half}});
    for (auto factor = all.back().edges.begin(); const Hyperbolic& edge : edges) {
      *factor++ = at + edge;
      *factor++ = -at + edge;
    }
  }
  // A bond's factor is taken from its unknown. In its place stands one that changes nothing.
  for (const Bond& bond : bonds_) {
    if (is_edge(bond.other))
      all[bond.own / 2].edges[2 * angle_of(bond.other) + bond.own % 2] = {1, 0};
  }
  return all;
}

template <class Visit>
void ComplexRoots::for_each_loose_factor(Visit visit) const {
  for (const Bond& bond : bonds_) {
    if (is_edge(bond.other)) continue;
    for (const auto& [a, b] : {std::pair(bond.own, bond.other ^ 1),
                               {bond.own ^ 1, bond.other},
                               {bond.own ^ 1, bond.other ^ 1}})
      visit(a, b, Hyperbolic::of(point(a) + point(b) + kI * couplings_.lambda));
  }
}

std::vector<Complex> ComplexRoots::logarithms() const {
  constexpr int kFactorsPerBlock = 6;  // whose product cannot overflow
  constexpr double kLargestProduct = 1e40;
  const std::vector<Terms> all = terms();
  std::vector<Complex> squares(size());
  for (int l = 0; l < size(); ++l) squares[l] = all[l].own.value;
  std::vector<Complex> defects(size());
  for (int j = 0; j < size(); ++j) {
    const Terms& own = all[j];
    defects[j] = 2.0 * nodes_ * logarithm_of(times(own.bulk[0].sinh, inverse(own.bulk[1].sinh)));
    const auto with_edges = [&](int side) {
      Complex factors = own.edges[side].sinh;
      for (int i = side + 2; i < 2 * angles(); i += 2) factors = times(factors, own.edges[i].sinh);
      return factors;
    };
    Complex product = times(with_edges(0), inverse(with_edges(1)));
    for (int first = 0; first < size(); first += kFactorsPerBlock) {
      Complex above = 1;
      Complex below = 1;
      for (int l = first; l < std::min(size(), first + kFactorsPerBlock); ++l) {
        if (are_special(j, l)) continue;
        above = times(above, own.shifted[0].value - squares[l]);
        below = times(below, own.shifted[1].value - squares[l]);
      }
      product = times(product, times(above, inverse(below)));
      if (magnitude(product) > kLargestProduct || magnitude(product) < 1 / kLargestProduct)
        defects[j] += logarithm_of(std::exchange(product, 1));
    }
    defects[j] += logarithm_of(product);
  }
  const auto add = [&](int a, int b, Complex logarithm) {
    defects[a / 2] += sign_of(a) * logarithm;
    if (!is_edge(b)) defects[b / 2] += sign_of(b) * logarithm;
  };
  for_each_loose_factor(
      [&](int a, int b, const Hyperbolic& f) { add(a, b, logarithm_of(f.sinh)); });
  for (const Bond& bond : bonds_)
    add(bond.own, bond.other, bond.logarithm + logarithm_of(bond.corrections().first));
  return defects;
}

// Each factor is off by a rounding of its larger part, and each logarithm by one of itself.
std::vector<double> ComplexRoots::rounding_of_defects() const {
  const auto of_factor = [](const Hyperbolic& f) { return 1 + magnitude(f.coth()); };
  const std::vector<Terms> all = terms();
  std::vector<double> roundings(size());
  for (int j = 0; j < size(); ++j) {
    for (const Hyperbolic& f : all[j].bulk) roundings[j] += nodes_ * of_factor(f);
    for (const Hyperbolic& f : edge_factors(all[j])) roundings[j] += of_factor(f);
    for (int l = 0; l < size(); ++l) {
      if (are_special(j, l)) continue;
      for (const Square& shifted : all[j].shifted) {
        roundings[j] += (magnitude(shifted.value) + magnitude(shifted.slope)) /
                        magnitude(shifted.value - all[l].own.value);
      }
    }
  }
  const auto add = [&](int a, int b, double rounding) {
    roundings[a / 2] += rounding;
    if (!is_edge(b)) roundings[b / 2] += rounding;
  };
  for_each_loose_factor([&](int a, int b, const Hyperbolic& f) {
    add(a, b, (1 + magnitude(point(a))) * of_factor(f));
  });
  for (const Bond& bond : bonds_) add(bond.own, bond.other, magnitude(bond.logarithm));
  for (double& rounding : roundings) rounding *= DBL_EPSILON;
  return roundings;
}

std::vector<Complex> ComplexRoots::jacobian() const {
  // First by each v, and without the factors that are bonds.
  std::vector<Complex> matrix(static_cast<std::size_t>(size()) * size());
  const auto entry = [&](int row, int column) -> Complex& {
    return matrix[static_cast<std::size_t>(column) * size() + row];
  };
  const std::vector<Terms> all = terms();
  for (int j = 0; j < size(); ++j) {
    const Terms& own = all[j];
    const auto& [up, down] = own.shifted;
    Complex diagonal = 2.0 * nodes_ * (own.bulk[0].coth() - own.bulk[1].coth());
    for (const Hyperbolic& f : edge_factors(own)) diagonal += f.coth();
    for (int l = 0; l < size(); ++l) {
      if (are_special(j, l)) continue;
      const Complex above = up.value - all[l].own.value;
      const Complex below = down.value - all[l].own.value;
      const Complex scale = inverse(times(above, below));
      diagonal += times(times(up.slope, below) - times(down.slope, above), scale);
      entry(l, j) = times(times(up.value - down.value, all[l].own.slope), scale);  // symmetric
    }
    entry(j, j) = diagonal;
  }
  for_each_loose_factor([&](int a, int b, const Hyperbolic& f) {
    for (const int row : {a, b}) {
      for (const int column : {a, b})
        entry(row / 2, column / 2) += sign_of(row) * sign_of(column) * f.coth();
    }
  });
  to_unknowns(matrix, size());
  for (const Bond& bond : bonds_) {
    const Complex slope = bond.corrections().second;
    entry(bond.own / 2, bond.own / 2) += sign_of(bond.own) * slope;
    if (!is_edge(bond.other)) entry(bond.other / 2, bond.own / 2) += sign_of(bond.other) * slope;
  }
  return matrix;
}

// Each root adds −sin²λ / (sinh(v − iλ/2) sinh(v + iλ/2)).
ComplexRoots::Energy ComplexRoots::energy() const {
  const Complex half = kI * couplings_.lambda / 2.0;
  const Complex sine = std::sin(couplings_.lambda);
  Energy sum{0, 0, std::vector<Complex>(size())};
  for (int j = 0; j < size(); ++j) {
    std::array arguments{v_[j] - half, v_[j] + half};
    // A strong field binds a root next to a pole, and its bond has the distance to all digits.
    for (const Bond& bond : bonds_) {
      if (bond.own / 2 != j || !is_edge(bond.other)) continue;
      arguments[1 - bond.own % 2] =
          sign_of(bond.own) * (std::exp(bond.logarithm) + kI * couplings_.y[angle_of(bond.other)]);
    }
    const Hyperbolic below = Hyperbolic::of(arguments[0]);
    const Hyperbolic above = Hyperbolic::of(arguments[1]);
    const Complex term = -sine * sine / (below.sinh * above.sinh);
    sum.value += std::complex<long double>(term);
    sum.gradient[j] = -term * (below.coth() + above.coth());
    const double size_of_v = bound_to_[j] == size() ? 0 : std::abs(v_[j]);
    sum.rounding += DBL_EPSILON * std::abs(term) *
                    (2 + (size_of_v + std::abs(arguments[0])) * std::abs(below.coth()) +
                     (size_of_v + std::abs(arguments[1])) * std::abs(above.coth()));
  }
  to_unknowns(sum.gradient, 1);
  return sum;
}

// The equations turn on e^2v, and near the last real roots on e^(πv/λ).
double ComplexRoots::length_of(std::span<const Complex> change) const {
  const double scale = std::max(2.0, std::numbers::pi / couplings_.lambda.real());
  double largest = 0;
  for (int j = 0; j < size(); ++j)
    largest = std::max(largest, std::norm(change[j]) * (is_bound(j) ? 1 : scale * scale));
  return std::sqrt(largest);
}

// sinh² v − sinh² u vanishes where v meets ±u, and sinh² v or cosh² v where v meets −v.
double ComplexRoots::distortion_from(const ComplexRoots& before) const {
  std::vector<Complex> old_squares{0, -1};
  std::vector<Complex> changes{0, 0};
  double largest = 0;
  for (int j = 0; j < size(); ++j) {
    const Complex square = Square(Hyperbolic::of(before.v_[j])).value;
    const Complex change = Square(Hyperbolic::of(v_[j])).value - square;
    for (std::size_t l = 0; l < changes.size(); ++l) {
      const double moved = std::norm(change - changes[l]);
      const double apart = std::norm(square - old_squares[l]);
      if (moved > largest * apart) largest = moved / apart;
    }
    old_squares.push_back(square);
    changes.push_back(change);
  }
  return std::sqrt(largest);
}

bool ComplexRoots::coincide_with(const ComplexRoots& other, double tolerance) const {
  const auto is_near = [&](Complex difference) {
    return std::abs(difference.real()) < tolerance &&
           std::abs(modulo_period(difference)) < tolerance;
  };
  return std::ranges::all_of(v_, [&](Complex v) {
    return std::ranges::any_of(other.v_,
                               [&](Complex u) { return is_near(v - u) || is_near(v + u); });
  });
}

}  // namespace robin
