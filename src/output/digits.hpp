// Numbers for people: only the digits that mean something.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/numbers.hpp"

namespace robin::front {

/// Rounded so that the last digit is good to about one unit, and to at most `decimals` places.
std::string significant(Real value, double error, int decimals = 12);
/// "-0.12500001 ± 5e-08". The error is rounded up, and the value ends in its place.
std::string with_error(double value, double error);
/// The same as "-0.12500001(5)".
std::string with_bracketed_error(double value, double error);
/// One digit, rounded up.
std::string error_text(double error);
/// The shortest text that reads back as the same double; empty if it is not finite.
std::string full(Real value);
/// Empty if there is none.
inline std::string whole(std::optional<std::int64_t> count) {
  return count ? std::to_string(*count) : "";
}
/// "2,496,144", or a dash.
std::string grouped(std::optional<std::int64_t> count);
std::string duration_text(double seconds);
/// "1 + q + 2q²".
std::string series_text(const std::vector<std::int64_t>& coefficients);
std::string power_of_q(int exponent);

}  // namespace robin::front
