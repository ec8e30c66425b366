#include "engine/level_difference.hpp"

#include <tuple>

namespace robin {
namespace {

/// Two values of one level lie within so many of their errors together.
constexpr double kMatchingErrors = 3;

double distance(const Eigenvalue& a, const Eigenvalue& b) {
  return static_cast<double>(std::abs(a.real() - b.real()));
}

bool may_be_one(const Eigenvalue& a, const Eigenvalue& b) {
  return distance(a, b) <= kMatchingErrors * (a.error + b.error);
}

bool lies_below(const Eigenvalue& a, const Eigenvalue& b) {
  return a.real() < b.real() && !may_be_one(a, b);
}

/// Takes out the partner of `gone`, if there is one. Among copies of one energy that is the last by
/// its label, so that the same labels are left at every size.
bool cancel(std::vector<Eigenvalue>& levels, const Eigenvalue& gone) {
  const auto partner = std::ranges::max_element(levels, {}, [&](const Eigenvalue& level) {
    const bool matches = may_be_one(level, gone);
    return std::tuple(matches, matches ? level.label : std::nullopt, -distance(level, gone));
  });
  if (partner == levels.end() || !may_be_one(*partner, gone)) return false;
  const Eigenvalue taken = std::move(*partner);
  levels.erase(partner);
  for (Eigenvalue& level : levels) {  // any of these may have been the true partner
    if (may_be_one(level, gone))
      level.error = std::max(level.error, distance(level, taken) + taken.error);
  }
  return true;
}

}  // namespace

std::optional<std::vector<Eigenvalue>> difference_of(const LowestLevels& whole,
                                                     const LowestLevels& removed) {
  std::vector<Eigenvalue> left = whole.levels;
  for (const Eigenvalue& level : removed.levels) {
    if (!cancel(left, level) && (whole.is_all || lies_below(level, whole.levels.back())))
      return std::nullopt;
  }
  const auto may_yet_cancel = [&](const Eigenvalue& level) {
    return !removed.is_all && !lies_below(level, removed.levels.back());
  };
  left.erase(std::ranges::find_if(left, may_yet_cancel), left.end());
  return left;
}

}  // namespace robin
