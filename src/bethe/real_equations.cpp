#include "bethe/real_equations.hpp"

#include <algorithm>

#include "kernels/parallel.hpp"

namespace robin {
namespace {

template <class Work>
void for_each_root(int first, int end, int threads, Work work) {
  constexpr int kFewestSharedRoots = 100;  // fewer are done before a thread has woken
  for_each_range(end - first, end > kFewestSharedRoots ? threads : 1, [&](Index from, Index to) {
    for (auto j = static_cast<int>(from); j < to; ++j) work(first + j);
  });
}

/// p + q·ι with ι² = −tanh² v: a complex number p + i q tanh v, continued to imaginary v.
struct Phase {
  Real p = 1;
  Real q = 0;

  void multiply(Real other_p, Real other_q, Real tanh_squared) {
    const Real real = p * other_p - q * other_q * tanh_squared;
    q = p * other_q + q * other_p;
    p = real;
  }
  void rescale() {
    const Real size = std::abs(p) + std::abs(q);
    if (size == 0) return;
    p /= size;
    q /= size;
  }
};

/// φ(v, a) = 2 atan(tanh v / tan a) at one angle a, continued to a < 0 through φ = π. It is the
/// phase that a root v gets from a node, where a = λ/2, or from one of the boundary's factors.
struct Phi {
  explicit Phi(Real a) : sine(std::sin(a)), cosine(std::cos(a)), sin2(std::sin(2 * a)) {}

  Real at(Real tanh_v) const { return 2 * std::atan2(tanh_v * cosine, sine); }
  /// dφ/dv, given sinh² v.
  double slope(double z) const { return static_cast<double>(sin2 / (z + sine * sine)); }

  Real sine, cosine, sin2;
};

}  // namespace

BetheEquations::BetheEquations(const BetheChain& chain)
    : nodes_(chain.nodes),
      roots_(chain.roots),
      lambda_(chain.lambda),
      constant_(chain.constant),
      sin2_(std::sin(2 * lambda_)),
      square_(std::sin(lambda_) * std::sin(lambda_)) {
  // An angle that is negative by the rounding of its inputs alone needs no boundary root.
  for (const Real y : chain.y) {
    const Real a = y - lambda_ / 2;
    a_.push_back(a < 0 && a > -1e-12L ? Real{0} : a);
  }
  std::ranges::sort(a_);
}

bool BetheEquations::has_known_pattern() const {
  constexpr Real kLeastSpare = 0.01L;  // with less, the last root is nearly at infinity
  Real spare_phase = 2 * (kPi - lambda_) * (nodes_ - 2 * roots_) + 2 * (kPi - 2 * lambda_);
  for (const Real a : a_) spare_phase += kPi - 2 * a;
  return roots_ == 0 || (a_[1] >= 0 && -a_[0] < kPi - lambda_ &&
                         (a_.size() == 2 || (a_[2] > kNoAngle && spare_phase > kLeastSpare)));
}

BetheRoots BetheEquations::first_guess() const {
  BetheRoots z;
  const int span = std::max(nodes_, 2 * roots_) + 2;
  for (int j = 1; j <= roots_; ++j) {
    const Real v = lambda_ / kPi * std::asinh(std::tan(kPi * (j - 0.5L) / span));
    z.push_back(std::sinh(v) * std::sinh(v));
  }
  return z;
}

// φ(v − u, λ) + φ(v + u, λ) = 2 arg(cosh 2u − cosh 2v cos 2λ + i sinh 2v sin 2λ). One argument of
// the product over u replaces M arctangents. Each factor turns it one way, by less than π, so
// the changes of sign of its imaginary part count the half turns.
Real BetheEquations::scattering_phase(const BetheRoots& z, int j) const {
  const Real offset = (1 + 2 * z[j]) * square_ - z[j];
  const Real height = std::sqrt(z[j] * (1 + z[j])) * std::abs(sin2_);
  Phase product;
  int half_turns = 0;
  for (int k = 0; k < roots_; ++k) {
    if (k == j) continue;
    product.multiply(z[k] + offset, height, 1);
    if (product.q < 0) {
      product = {-product.p, -product.q};
      ++half_turns;
    }
    if (k % 32 == 0) product.rescale();
  }
  return std::copysign(2 * (half_turns * kPi + std::atan2(product.q, product.p)), sin2_);
}

std::vector<Real> BetheEquations::residuals(const BetheRoots& z, int threads) const {
  std::vector<Real> result(roots_ - first_real());
  const Phi node(lambda_ / 2);
  const std::vector<Phi> edges(a_.begin(), a_.end());
  for_each_root(first_real(), roots_, threads, [&](int j) {
    const Real tanh_v = std::sqrt(z[j] / (1 + z[j]));
    Real phase = 2 * nodes_ * node.at(tanh_v);
    for (const Phi& edge : edges) phase += edge.at(tanh_v);
    result[j - first_real()] = phase - scattering_phase(z, j) - 2 * kPi * (j + 1);
  });
  return result;
}

Matrix BetheEquations::jacobian(const BetheRoots& z, int threads) const {
  const int first = first_real();
  const std::vector<double> w(z.begin(), z.end());
  std::vector<double> sinh2(roots_);
  for (int j = first; j < roots_; ++j) sinh2[j] = 2 * std::sqrt(w[j] * (1 + w[j]));
  const auto sin2 = static_cast<double>(sin2_);
  const auto square = static_cast<double>(square_);
  Matrix result(roots_ - first, roots_ - first);
  const Phi node(lambda_ / 2);
  const std::vector<Phi> edges(a_.begin(), a_.end());
  for_each_root(first, roots_, threads, [&](int j) {
    const double cosh2 = 1 + 2 * w[j];
    const double height = sinh2[j] * sin2 / 2;
    double diagonal = 2 * nodes_ * node.slope(w[j]);
    for (const Phi& edge : edges) diagonal += edge.slope(w[j]);
    for (int k = 0; k < roots_; ++k) {
      if (k == j) continue;
      const double base = w[k] - w[j] + cosh2 * square;
      const double scale = 2 / (base * base + height * height);
      diagonal -= scale * (base * cosh2 * sin2 + height * sinh2[j] * (1 - 2 * square));
      if (k >= first) result(k - first, j - first) = scale * height * sinh2[k];
    }
    result(j - first, j - first) = diagonal;
  });
  return result;
}

/// sin(left side / 2) / tanh v for the boundary root, times a positive factor: smooth through 0.
Real BetheEquations::boundary_condition(const BetheRoots& z, Real trial) const {
  const Real tanh_squared = trial / (1 + trial);
  const Real tangent = std::tan(lambda_ / 2);
  // For imaginary v, the product is (p + qt)(p′ + q′t)… and the same with −t, where t = |tanh v|.
  // Once those can differ much, they are kept apart, since p and q would lose the smaller.
  const Real t = std::sqrt(std::max(Real{0}, -tanh_squared));
  const bool is_split = nodes_ * t > tangent / 4;
  Phase product{1, is_split ? Real{1} : 0};
  const auto multiply = [&](Real p, Real q) {
    if (is_split) {
      product = {product.p * (p + q * t), product.q * (p - q * t)};
    } else {
      product.multiply(p, q, tanh_squared);
    }
    product.rescale();
  };
  for (const Real a : a_) multiply(std::sin(a), std::cos(a));

  const Real offset = (1 + 2 * trial) * square_ - trial;
  // The nodes and the roots pull opposite ways, so they take turns, lest one alone underflow.
  for (int n = 0, k = 1; n < 2 * nodes_; ++n) {
    multiply(tangent, 1);
    for (; k < roots_ && k * 2 * nodes_ <= (n + 1) * roots_; ++k)
      multiply(z[k] + offset, -(1 + trial) * sin2_);
  }
  return is_split ? product.p - product.q : product.q;
}

std::optional<Real> BetheEquations::boundary_root(const BetheRoots& z) const {
  if (has_root_at_origin()) return 0;
  // The condition is positive below the root. Walk from 0 to its first change of sign.
  constexpr int kStrides = 64;
  const bool real = boundary_condition(z, 0) > 0;
  const Real limit = std::min(lambda_ / 2, kPi - lambda_);
  Real near = 0;
  for (int stride = 1; stride < kStrides; ++stride) {
    const Real scale = real ? std::sinh(lambda_ / nodes_ * std::expm1(stride / 16.0L))
                            : std::sin(limit * std::sin(kPi / 2 * stride / kStrides));
    Real far = real ? scale * scale : -scale * scale;
    if ((boundary_condition(z, far) > 0) == real) {
      near = far;
      continue;
    }
    for (int halving = 0; halving < 66; ++halving) {
      const Real middle = (near + far) / 2;
      ((boundary_condition(z, middle) > 0) == real ? near : far) = middle;
    }
    return near;
  }
  return std::nullopt;
}

Real BetheEquations::root_energy(Real z) const {
  return -square_ / (z + std::sin(lambda_ / 2) * std::sin(lambda_ / 2));
}

Real BetheEquations::energy(const BetheRoots& z) const {
  Real sum = constant_;
  Real lost = 0;  // Kahan's compensation
  for (const Real root : z) {
    const Real term = root_energy(root) - lost;
    const Real next = sum + term;
    lost = (next - sum) - term;
    sum = next;
  }
  return sum;
}

Real BetheEquations::energy_scale(const BetheRoots& z) const {
  // Near a singular coupling the boundary root nears the pole of its energy.
  const Real pole = has_boundary_root() ? root_energy(z[0]) * root_energy(z[0]) / square_ : 0;
  return std::abs(constant_) + std::abs(energy(z) - constant_) + pole;
}

}  // namespace robin
