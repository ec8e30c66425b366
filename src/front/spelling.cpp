#include "front/spelling.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "parsing/values.hpp"

namespace robin::front {
namespace {

std::string folded(const std::string& name) {
  std::string plain = plain_text(name);
  std::ranges::replace(plain, '_', '-');
  return plain;
}

std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      diagonal = std::exchange(
          row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + (letter == b[j - 1] ? 0 : 1)}));
    }
  }
  return row.back();
}

}  // namespace

std::optional<std::string> spelt_name(const std::string& typed,
                                      const std::vector<std::string>& known) {
  const auto name = std::ranges::find(known, folded(typed), folded);
  return name != known.end() ? std::optional(*name) : std::nullopt;
}

std::optional<std::string> nearest_name(const std::string& typed,
                                        const std::vector<std::string>& known) {
  const std::string plain = folded(typed);
  const auto distance = [&](const std::string& name) -> std::size_t {
    const std::string other = folded(name);
    const bool abbreviates = (!plain.empty() && other.starts_with(plain)) ||
                             (other.size() > 2 && plain.starts_with(other)) ||
                             other.ends_with("-" + plain);
    return abbreviates ? 0 : edit_distance(plain, other);
  };
  const auto nearest = std::ranges::min_element(known, {}, distance);
  if (nearest == known.end() || distance(*nearest) > plain.size() / 2) return std::nullopt;
  return *nearest;
}

}  // namespace robin::front
