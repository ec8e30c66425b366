#include "model/energies.hpp"

#include <boost/math/quadrature/exp_sinh.hpp>
#include <functional>
#include <limits>

namespace robin {
namespace {

/// factor · e^((rate + turns·π) t). Products add their rates, so only a decaying exponential is
/// ever taken. The multiples of π cancel exactly, and leave a slow decay all its digits.
struct Growth {
  Real factor;
  Real rate = 0;
  int turns = 0;

  Growth operator*(Growth by) const {
    return {factor * by.factor, rate + by.rate, turns + by.turns};
  }
  Growth operator/(Growth by) const {
    return {factor / by.factor, rate - by.rate, turns - by.turns};
  }
};

/// Hyperbolic functions of (a + turns·π) t, at one t > 0.
struct At {
  Real t;

  Growth sinh(Real a, int turns = 0) const {
    const int sign = a + turns * kPi < 0 ? -1 : 1;
    return {-sign * std::expm1(-2 * std::abs(a + turns * kPi) * t) / 2, sign * a, sign * turns};
  }
  Growth cosh(Real a, int turns = 0) const {
    const Growth odd = sinh(a, turns);
    return {1 - std::abs(odd.factor), odd.rate, odd.turns};
  }
  Growth sinh_pi() const { return sinh(0, 1); }
  Growth tanh(Real a) const { return {std::tanh(a * t), 0}; }
  Growth linear() const { return {t, 0}; }
};

class Quadrature {
 public:
  /// The integral of an even function over the whole line.
  Real operator()(const std::function<Growth(At)>& integrand) const {
    const auto value = [&](Real t) {
      const At at{std::max(t, 1e-30L)};  // each integrand is flat at 0, where it reads 0/0
      const Growth growth = integrand(at);
      return growth.factor * std::exp((growth.rate + growth.turns * kPi) * at.t);
    };
    return 2 * rule_.integrate(value, 1e-17L);
  }

 private:
  mutable boost::math::quadrature::exp_sinh<Real> rule_{12};
};

/// θ_x + π, where θ_x lies in [−π, π] and θ_x + π = 2x mod 2π.
Real theta_plus_pi(Real x) { return 2 * mod_pi(x); }

Growth bulk_kernel(At t, Real lambda) { return t.tanh(lambda) / t.sinh_pi(); }

Real bulk_by(const Quadrature& integral, Real lambda) {
  return -std::sin(lambda) * integral([&](At t) {
    return bulk_kernel(t, lambda) * t.cosh(-2 * lambda, 1);
  }) - std::cos(lambda);
}

}  // namespace

Real bulk_energy(Real lambda) { return bulk_by(Quadrature(), lambda); }

ExactEnergies exact_energies(const Chain& chain) {
  const Quadrature integral;
  const Real l = chain.lambda();
  const Real sine = std::sin(l);
  const auto kernel = [&](At t) { return bulk_kernel(t, l); };
  const auto end = [&](Real a) {
    return integral([&](At t) { return t.sinh(a, -1) / (t.sinh_pi() * t.cosh(l)); });
  };
  const Real kac = integral(kernel) - 2 * integral([&](At t) {
                                        return kernel(t) * t.sinh(l / 2) * t.sinh(3 * l / 2, -1);
                                      });
  ExactEnergies energies{bulk_by(integral, l), (1 + sine * kac) / 2, {}};
  for (const RobinEdge& edge : chain.boundary().edges())
    energies.robin.push_back(
        sine / 2 * (end(theta_plus_pi(edge.x1()) - l) - end(theta_plus_pi(edge.x2()) + l)));
  return energies;
}

LogKappa log_kappa(const Chain& chain, Real u) {
  const Quadrature integral;
  const Real l = chain.lambda();
  const auto measure = [&](At t) { return t.linear() * t.sinh_pi() * t.cosh(l); };
  const auto inversion = [&](Real a, int turns) {
    return integral(
        [&](At t) { return t.sinh(u) * t.sinh(l - u) * t.cosh(a, turns) / measure(t); });
  };
  const Real prefactor = std::cos(u) * std::cos(l - u) / (chain.beta() * std::cos(u - l / 2));
  const Real kac = std::log(std::abs(prefactor)) - inversion(0, 0) - integral([&](At t) {
                     return t.sinh(l / 2) * t.sinh(3 * l / 2, -1) * t.cosh(l - 2 * u) / measure(t);
                   });
  const RobinEdge edge = chain.right_edge();
  constexpr Real kInfinity = std::numeric_limits<Real>::infinity();
  const bool vanishes = std::abs(std::cos(u) * std::cos(l - u)) < 1e-15L;
  return {inversion(-2 * l, 1),
          is_dense_polymers(chain) ? kInfinity : (vanishes ? -kInfinity : kac),
          inversion(theta_plus_pi(edge.x1()), -1) + inversion(theta_plus_pi(edge.x2()), -1)};
}

Real zero_width_weight(const Chain& chain, Real u) {
  const Real xi = chain.right_edge().xi();
  const Real shifted = xi + chain.lambda();
  return chain.s(xi + u) * chain.s(shifted - u) / (chain.s(xi) * chain.s(shifted));
}

bool is_dense_polymers(const Chain& chain) { return std::abs(chain.beta()) < 1e-9L; }

}  // namespace robin
