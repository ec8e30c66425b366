// Exact fractions of 128 bits, for a few hundred operations whose results may be large.
#pragma once

#include <stdexcept>

#include "robin/fraction.hpp"

namespace robin {

/// Every operation throws std::overflow_error in place of a wrong result.
class Rational {
 public:
  Rational(std::int64_t whole = 0) : top_(whole) {}

  friend Rational operator+(Rational a, Rational b) {
    const Wide common = gcd(a.bottom_, b.bottom_);
    Wide top = 0;
    check(__builtin_add_overflow(times(a.top_, b.bottom_ / common),
                                 times(b.top_, a.bottom_ / common), &top));
    return {top, times(a.bottom_, b.bottom_ / common)};
  }
  friend Rational operator*(Rational a, Rational b) {
    const Rational first(a.top_, b.bottom_);
    const Rational second(b.top_, a.bottom_);
    return {times(first.top_, second.top_), times(first.bottom_, second.bottom_)};
  }
  friend Rational operator-(Rational a, Rational b) { return a + b * -1; }
  friend Rational operator/(Rational a, Rational b) { return a * Rational(b.bottom_, b.top_); }

  Fraction narrowed() const {
    const auto top = static_cast<std::int64_t>(top_);
    const auto bottom = static_cast<std::int64_t>(bottom_);
    check(top != top_ || bottom != bottom_);
    return {top, bottom};
  }

 private:
  __extension__ using Wide = __int128;

  Rational(Wide top, Wide bottom) {
    check(bottom == 0);
    const Wide common = bottom < 0 ? -gcd(top, bottom) : gcd(top, bottom);
    top_ = top / common;
    bottom_ = bottom / common;
  }

  static void check(bool has_overflowed) {
    if (has_overflowed) throw std::overflow_error("a fraction is too large");
  }
  static Wide times(Wide a, Wide b) {
    Wide product = 0;
    check(__builtin_mul_overflow(a, b, &product));
    return product;
  }
  static Wide gcd(Wide a, Wide b) { return b == 0 ? (a < 0 ? -a : a) : gcd(b, a % b); }

  Wide top_ = 0;
  Wide bottom_ = 1;
};

}  // namespace robin
