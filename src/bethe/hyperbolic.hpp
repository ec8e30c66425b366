// The complex arithmetic of the Bethe equations' inner loops.
#pragma once

#include <numbers>

#include "solver/matrix.hpp"

namespace robin {

inline constexpr Complex kI(0, 1);

// The library's versions guard against overflow and lost digits that cannot occur here, and take
// several times as long.
inline Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}
inline Complex inverse(Complex value) { return std::conj(value) * (1 / std::norm(value)); }
inline Complex logarithm_of(Complex value) {
  return {std::log(std::norm(value)) / 2, std::arg(value)};
}
inline double magnitude(Complex value) { return std::abs(value.real()) + std::abs(value.imag()); }

/// sinh and cosh of one argument.
struct Hyperbolic {
  static Hyperbolic of(Complex x) {
    const double grown = std::expm1(std::abs(x.real()));
    const double sinh = std::copysign(grown * (grown + 2) / (2 * (grown + 1)), x.real());
    const double cosh = std::abs(sinh) + 1 / (grown + 1);
    const Complex turn = std::polar(1.0, x.imag());
    return {{sinh * turn.real(), cosh * turn.imag()}, {cosh * turn.real(), sinh * turn.imag()}};
  }
  /// Those of the sum of the arguments.
  Hyperbolic operator+(const Hyperbolic& other) const {
    return {times(sinh, other.cosh) + times(cosh, other.sinh),
            times(cosh, other.cosh) + times(sinh, other.sinh)};
  }
  Hyperbolic operator-() const { return {-sinh, cosh}; }
  Complex coth() const { return times(cosh, inverse(sinh)); }

  Complex sinh;
  Complex cosh;
};

/// sinh² of one argument, and its derivative.
struct Square {
  explicit Square(const Hyperbolic& x)
      : value(times(x.sinh, x.sinh)), slope(2.0 * times(x.sinh, x.cosh)) {}

  Complex value;
  Complex slope;
};

/// Arguments that differ by iπ give the same square.
inline Complex modulo_period(Complex w) {
  return {w.real(), std::remainder(w.imag(), std::numbers::pi)};
}

}  // namespace robin
