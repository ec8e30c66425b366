#include "output/digits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace robin::front {
namespace {

double rounded_up(double error) {
  if (!(error > 1e-300 && error < 1e300)) return error;
  const double unit = std::pow(10.0, std::floor(std::log10(error)));
  return std::ceil(error / unit - 1e-9) * unit;
}

std::string fixed(Real value, double places, int most) {
  const int decimals =
      static_cast<int>(std::clamp<double>(std::isnan(places) ? 0 : places, 0, most));
  std::string text = fmt::format("{:.{}f}", static_cast<double>(value), decimals);
  if (text.find_first_not_of("-0.") == std::string::npos && text[0] == '-') text.erase(0, 1);
  return text;
}

}  // namespace

std::string significant(Real value, double error, int decimals) {
  const double least = 2e-16 * static_cast<double>(std::abs(value));
  return fixed(value, std::floor(-std::log10(std::max(error, least))), decimals);
}

std::string with_error(double value, double error) {
  return fixed(value, std::ceil(-std::log10(rounded_up(error)) - 1e-9), 16) + " ± " +
         error_text(error);
}

std::string with_bracketed_error(double value, double error) {
  constexpr int kMostDecimals = 16;
  error = rounded_up(error);
  const double places = std::clamp<double>(std::ceil(-std::log10(error) - 1e-9), 0, kMostDecimals);
  return fmt::format("{}({:.0f})", fixed(value, places, kMostDecimals),
                     std::max(1.0, error * std::pow(10.0, places)));
}

std::string error_text(double error) {
  error = rounded_up(error);
  return fmt::format(fmt::runtime(error > 9.5e-4 && error < 1e3 ? "{:g}" : "{:.0e}"), error);
}

std::string full(Real value) {
  return std::isfinite(value) ? fmt::format("{}", static_cast<double>(value)) : "";
}

std::string grouped(std::optional<std::int64_t> count) {
  if (!count) return "-";
  std::string text = std::to_string(*count);
  for (auto at = std::ssize(text) - 3; at > 0; at -= 3) text.insert(at, ",");
  return text;
}

std::string duration_text(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", std::max(seconds, 1.0));
  if (seconds < 6000) return fmt::format("{:.0f} min", seconds / 60);
  return seconds < 2e5 ? fmt::format("{:.1f} h", seconds / 3600)
                       : fmt::format("{:.0f} days", seconds / 86400);
}

std::string power_of_q(int exponent) {
  constexpr std::array kDigits{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string text = "q";
  if (exponent == 1) return text;
  for (const char digit : std::to_string(exponent)) text += kDigits[digit - '0'];
  return text;
}

std::string series_text(const std::vector<std::int64_t>& coefficients) {
  std::string text;
  for (int k = 0; k < std::ssize(coefficients); ++k) {
    if (coefficients[k] == 0) continue;
    if (!text.empty()) text += " + ";
    if (k == 0 || coefficients[k] != 1) text += std::to_string(coefficients[k]);
    if (k > 0) text += power_of_q(k);
  }
  return text.empty() ? "0" : text;
}

}  // namespace robin::front
