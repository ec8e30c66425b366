// Within the invariant subspace of one energy μ, the eigenvectors are the null space of A − μ. Its
// singular values are thus either rounding, or the couplings within Jordan cells. Levels that are
// a distance s apart, with a coupling σ, leave one of s²/σ in between.
#include "solver/jordan.hpp"

#include <algorithm>
#include <numeric>

namespace robin {
namespace {

using Complex = std::complex<double>;

/// In units of the disturbance: singular values up to the first are rounding, and those above the
/// second are not.
constexpr double kRounding = 30;
constexpr double kDoubtful = 3e4;

/// Levels further apart than this share of the matrix are distinct, even in cells of four.
constexpr double kNear = 3e-4;

/// Sets of those of a block's values that a disturbance could make meet half way.
std::vector<std::vector<int>> clusters_of(const Matrix& block, std::span<const Complex> values,
                                          double near, double disturbance) {
  std::vector<int> owner(values.size());
  std::iota(owner.begin(), owner.end(), 0);
  for (int j = 0; j < block.rows; ++j) {
    for (int i = 0; i < j; ++i) {
      if (owner[i] == owner[j] || std::abs(values[i] - values[j]) > near) continue;
      const Complex middle = (values[i] + values[j]) / 2.0;
      const double radius = std::abs(values[i] - middle);
      const bool is_clear_way = std::ranges::none_of(values, [&](Complex other) {
        return std::abs(other - middle) < 0.7 * radius - kRounding * disturbance;
      });
      if (is_clear_way && singular_values(block, middle).front() <= kDoubtful * disturbance)
        std::ranges::replace(owner, int{owner[j]}, int{owner[i]});
    }
  }
  std::vector<std::vector<int>> clusters(values.size());
  for (int i = 0; i < block.rows; ++i) clusters[owner[i]].push_back(i);
  std::erase_if(clusters, [](const auto& members) { return members.size() < 2; });
  return clusters;
}

RepeatedLevel structure_of(const Matrix& block, std::span<const Complex> values,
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
  const int eigenvectors = std::max(1, up_to(kDoubtful * disturbance));
  const double coupling = std::max(singular.back(), rounding);
  double resolution = 2 * std::sqrt(rounding * (eigenvectors < count ? coupling : rounding));
  for (const int member : members)
    resolution = std::max(resolution, 2 * std::abs(values[member] - mean));
  // Real parts that agree are in ascending order of the imaginary part.
  const auto before = std::ranges::count_if(values, [&](Complex other) {
    const Complex offset = other - mean;
    if (std::abs(offset) <= resolution) return false;
    return std::abs(offset.real()) <= resolution ? offset.imag() < 0 : offset.real() < 0;
  });
  return {static_cast<int>(before), count,       eigenvectors, up_to(rounding) == eigenvectors,
          {mean.real(), rounding},  mean.imag(), resolution};
}

}  // namespace

std::vector<RepeatedLevel> repeated_levels(const Matrix& a, std::span<const Complex> values,
                                           int levels, double disturbance) {
  const double near =
      kNear * std::max({1.0, std::abs(values.front()), std::abs(values[levels - 1])});
  bool any = false;
  for (int j = 1; j < std::ssize(values); ++j) {
    for (int i = j - 1; i >= 0 && values[j].real() - values[i].real() <= near; --i)
      any = any || (i < levels && std::abs(values[j] - values[i]) <= near);
  }
  if (!any) return {};

  // A diagonal block of the Schur form has the Jordan structure of its own values.
  const SchurForm schur = ordered_schur(a, Order::kAscending, false);
  std::vector<RepeatedLevel> repeated;
  for (int first = 0, last = 1; first < levels; first = last++) {
    while (last < a.rows && (schur.splits_pair(last) ||
                             schur.values[last].real() - schur.values[last - 1].real() <= near))
      ++last;
    const Matrix block = schur.t.square(first, last - first);
    const auto own = std::span(schur.values).subspan(first, last - first);
    for (const std::vector<int>& members : clusters_of(block, own, near, disturbance)) {
      RepeatedLevel found = structure_of(block, own, members, disturbance);
      found.level += first;
      if (found.level < levels) repeated.push_back(found);
    }
  }
  std::ranges::sort(repeated, {}, &RepeatedLevel::level);
  return repeated;
}

}  // namespace robin
