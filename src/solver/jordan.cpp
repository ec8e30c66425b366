// Within the invariant subspace of one energy μ, the eigenvectors are the null space of A − μ. Its
// singular values are thus either rounding, or the couplings within Jordan cells. Levels that are
// a distance s apart, with a coupling σ, leave one of s²/σ in between.
#include "solver/jordan.hpp"

#include <algorithm>
#include <numeric>

namespace robin {
namespace {

/// In units of the disturbance: singular values up to this are rounding. From here to
/// kBeyondRounding they are doubtful.
constexpr double kRounding = 30;

/// Levels further apart than this share of the matrix are distinct, even in cells of four.
constexpr double kNear = 3e-4;

double near_distance(Complex first, Complex last) {
  return kNear * std::max({1.0, std::abs(first), std::abs(last)});
}

/// Sets of those of a block's values that a disturbance could make meet half way.
std::vector<std::vector<int>> clusters_of(const Matrix& block, std::span<const Complex> values,
                                          double near, double disturbance) {
  std::vector<int> owner(values.size());
  std::iota(owner.begin(), owner.end(), 0);
  for (int j = 0; j < block.rows; ++j) {
    for (int i = 0; i < j; ++i) {
      if (owner[i] == owner[j] || std::abs(values[i] - values[j]) > near) continue;
      constexpr double kInTheWay = 0.7;  // a third value so near the middle would meet it first
      const Complex middle = (values[i] + values[j]) / 2.0;
      const double radius = std::abs(values[i] - middle);
      const bool is_clear_way = std::ranges::none_of(values, [&](Complex other) {
        return std::abs(other - middle) < kInTheWay * radius - kRounding * disturbance;
      });
      if (is_clear_way && singular_values(block, middle).front() <= kBeyondRounding * disturbance)
        std::ranges::replace(owner, int{owner[j]}, int{owner[i]});
    }
  }
  std::vector<std::vector<int>> clusters(values.size());
  for (int i = 0; i < block.rows; ++i) clusters[owner[i]].push_back(i);
  std::erase_if(clusters, [](const auto& members) { return members.size() < 2; });
  return clusters;
}

Repetition structure_of(const Matrix& block, std::span<const Complex> values,
                        const std::vector<int>& members, double disturbance) {
  const auto count = static_cast<int>(members.size());
  Complex mean = 0;
  for (const int member : members) mean += values[member] / static_cast<double>(count);
  const double rounding = kRounding * disturbance;
  if (std::abs(mean.imag()) <= rounding) mean.imag(0);
  std::vector<double> singular = singular_values(block, mean);
  singular.resize(count);
  const auto up_to = [&](double limit) {
    return static_cast<int>(std::ranges::upper_bound(singular, limit) - singular.begin());
  };
  const int eigenvectors = std::max(1, up_to(kBeyondRounding * disturbance));
  const double coupling = std::max(singular.back(), rounding);
  double resolution = 2 * std::sqrt(rounding * (eigenvectors < count ? coupling : rounding));
  for (const int member : members)
    resolution = std::max(resolution, 2 * std::abs(values[member] - mean));
  return {count, eigenvectors, up_to(rounding) == eigenvectors, mean, rounding, resolution};
}

/// To the level that came from this eigenvalue.
void attach(const Repetition& repetition, Complex value, std::span<Eigenvalue> levels) {
  Eigenvalue& level = *std::ranges::min_element(levels, {}, [&](const Eigenvalue& candidate) {
    return candidate.repetition ? HUGE_VAL : std::abs(candidate.ritz_value - value);
  });
  level.repetition = repetition;
  if (level.is_mean_of_cell()) level.value = repetition.mean;
}

}  // namespace

int with_near_values(std::span<const Complex> values, int count) {
  const double near = near_distance(values.front(), values[count - 1]);
  while (count < std::ssize(values) && values[count].real() - values[count - 1].real() <= near)
    ++count;
  return count;
}

void find_repetitions(const Matrix& a, double disturbance, int count,
                      std::span<Eigenvalue> levels) {
  const double near = near_distance(levels.front().ritz_value, levels[count - 1].ritz_value);
  bool any = false;
  for (int j = 1; j < count; ++j) {
    for (int i = 0; i < j; ++i)
      any = any || std::abs(levels[j].ritz_value - levels[i].ritz_value) <= near;
  }
  if (!any) return;

  // A diagonal block of the Schur form has the Jordan structure of its own values.
  const SchurForm schur = ordered_schur(a, Order::kAscending, false);
  for (int first = 0, last = 1; first < count; first = last++) {
    while (last < count && (schur.splits_pair(last) ||
                            schur.values[last].real() - schur.values[last - 1].real() <= near))
      ++last;
    const Matrix block = schur.t.square(first, last - first);
    const auto own = std::span(schur.values).subspan(first, last - first);
    for (const std::vector<int>& members : clusters_of(block, own, near, disturbance)) {
      const Repetition repetition = structure_of(block, own, members, disturbance);
      for (const int member : members) attach(repetition, own[member], levels);
    }
  }
}

}  // namespace robin
