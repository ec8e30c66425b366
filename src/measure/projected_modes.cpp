#include "measure/projected_modes.hpp"

#include <numeric>

namespace robin {

// ⟨i|L_a|j⟩⟨j|L₋ₐ|i⟩ does not depend on the scales of the vectors. It is of order 1 if j lies a
// grades above i, of order 1/N² at any other grade, and 0 in another tower. So each level takes the
// grade for which the levels before it give the most of that.
ProjectedModes::ProjectedModes(std::map<int, Matrix> modes, int lowest, int cell)
    : modes_(std::move(modes)), grades_{{lowest, 0}} {
  constexpr double kRounding = 1e-9;  // far above the square of the vectors' errors
  const int highest_mode = modes_.rbegin()->first;
  for (int level = lowest + 1; level < modes_.at(1).rows; ++level) {
    if (level == cell || level == cell + 1) continue;
    std::map<int, double> strengths;
    for (const auto& [lower, grade] : grades_) {
      for (int a = 1; a <= highest_mode; ++a)
        strengths[grade + a] += std::abs(modes_.at(a)(lower, level) * modes_.at(-a)(level, lower));
    }
    const auto strongest =
        std::ranges::max_element(strengths, {}, [](const auto& entry) { return entry.second; });
    if (strongest->second > kRounding) grades_[level] = strongest->first;
  }
}

std::vector<int> ProjectedModes::levels_of_grade(int grade) const {
  std::vector<int> levels;
  for (const auto& [level, own] : grades_) {
    if (own == grade) levels.push_back(level);
  }
  return levels;
}

double ProjectedModes::element(int level, std::span<const int> monomial, bool raises) const {
  if (monomial.empty()) return 1;
  const int a = monomial[0];
  const auto rest = monomial.subspan(1);
  double sum = 0;
  for (const int lower : levels_of_grade(std::reduce(rest.begin(), rest.end())))
    sum += (raises ? modes_.at(-a)(level, lower) : modes_.at(a)(lower, level)) *
           element(lower, rest, raises);
  return sum;
}

}  // namespace robin
