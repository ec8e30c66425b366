#include "solver/accuracy.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <numeric>

namespace robin {
namespace {

/// A residual may exceed its target by this much and still count as converged.
constexpr double kSlack = 40;
/// An error this far above the target residual is due to conditioning.
constexpr double kIllConditioned = 4000;
/// Relative to the largest level, no worse error counts as converged, unless it was asked for.
/// Rounding alone scatters a Jordan block of three by more.
constexpr double kUseless = 1e-6;
constexpr double kUselessInBlockOfThree = 1e-4;
/// Levels with a larger condition number may belong to a Jordan block.
constexpr double kDefective = 1e4;

/// The residual that the tolerance alone would ask for.
double tolerated_residual(const Problem& problem, double radius) {
  return std::max(problem.goal.tolerance / 4 * (problem.prior.bounds ? 1 : radius),
                  2 * product_rounding(problem, radius));
}

/// The largest error of a converged level in a Jordan block of this size.
double useful_error(const Problem& problem, double radius, double block) {
  return std::max(radius * (block > 2 ? kUselessInBlockOfThree : kUseless),
                  kSlack * tolerated_residual(problem, radius));
}

bool is_ill_conditioned(const Problem& problem, double radius, const Eigenvalues& result) {
  return !problem.is_symmetric() && std::ranges::any_of(result.levels, [&](auto& level) {
    return level.error > kIllConditioned * tolerated_residual(problem, radius);
  });
}

/// Kahan's theorem: distinct eigenvalues lie within ‖AX − XΘ‖ of these, multiplicities included.
double symmetric_error(const Problem& problem, std::span<const CheckedLevel> checked) {
  double square = 0;
  for (const CheckedLevel& level : checked) square += level.residual * level.residual;
  return std::sqrt(square) + problem.prior.rounding;
}

/// A disturbance δ moves a simple level by its condition number times δ. It scatters the k levels
/// of a Jordan block by δ^(1/k), but evenly, so that their mean is far better than any of them.
class ErrorEstimate {
 public:
  ErrorEstimate(const Problem& problem, std::span<const CheckedLevel> checked, double radius,
                double outer_condition, std::span<const Eigenvalue> levels)
      : problem_(problem),
        checked_(checked),
        radius_(radius),
        outer_condition_(outer_condition),
        cluster_(checked.size()) {
    std::iota(cluster_.begin(), cluster_.end(), 0);
    for (std::size_t j = 0; j < checked.size(); ++j) {
      for (std::size_t i = 0; i < j; ++i) {
        const bool is_known = levels[i].repetition && levels[j].repetition;
        if (is_known && !levels[i].repeats(levels[j])) continue;
        if ((is_known && levels[j].is_mean_of_cell()) || are_one_block(checked[i], checked[j]))
          std::ranges::replace(cluster_, int{cluster_[j]}, int{cluster_[i]});
      }
    }
  }

  /// To the level of `checked[j]`.
  void apply(std::size_t j, Eigenvalue& level) const {
    std::vector<std::complex<double>> members;
    double outer_share = 1;
    for (std::size_t i = 0; i < checked_.size(); ++i) {
      if (cluster_[i] != cluster_[j]) continue;
      members.push_back(checked_[i].ritz_value);
      level.error = std::max(level.error, reach(checked_[i], 2));
      outer_share = std::max(outer_share, checked_[i].outer_share);
    }
    const auto size = static_cast<double>(members.size());
    std::complex<double> mean = std::reduce(members.begin(), members.end()) / size;
    if (!problem_.is_complex()) mean.imag(0);
    if (level.is_mean_of_cell()) mean = level.repetition->mean;
    for (const auto member : members) level.error = std::max(level.error, std::abs(member - mean));
    if (level.is_mean_of_cell()) {
      Repetition& cell = *level.repetition;
      cell.error =
          size > cell.multiplicity ? level.error : cell.error * outer_condition_ * outer_share;
    } else {
      if (size > 1) level.value.real(mean.real());
      if (std::abs(mean.imag()) > level.error)
        level.value.imag(mean.imag());  // rounding makes pairs too
    }
    level.converged &= level.error <= useful_error(problem_, radius_, size);
  }

 private:
  /// How far the disturbance can move a level that is in a Jordan block of at most this size.
  double reach(const CheckedLevel& level, int block) const {
    const double disturbance =
        (level.residual + product_rounding(problem_, radius_)) * outer_condition_;
    return std::max(disturbance,
                    std::min(level.condition * level.outer_share * disturbance,
                             2 * radius_ * std::pow(disturbance / radius_, 1.0 / block)));
  }

  bool are_one_block(const CheckedLevel& one, const CheckedLevel& other) const {
    // Where levels may be complex, a cell that was left apart would pass for a pair.
    const double margin = problem_.is_complex() ? 16 : 2;
    return std::min(one.condition * one.outer_share, other.condition * other.outer_share) >
               kDefective &&
           std::abs(one.ritz_value - other.ritz_value) <=
               margin * std::min(reach(one, 3), reach(other, 3));
  }

  const Problem& problem_;
  std::span<const CheckedLevel> checked_;
  double radius_;
  double outer_condition_;
  std::vector<int> cluster_;  // for each level, the first of those that may form a block with it
};

void sort_levels(const Problem& problem, std::vector<Eigenvalue>& levels) {
  const auto energy = [](const Eigenvalue& level) {
    return level.repetition ? level.repetition->mean : std::complex<double>(level.value);
  };
  const auto rank = [&](long double real) {
    return priority(wanted_order(problem), static_cast<double>(real));
  };
  std::ranges::stable_sort(levels, std::greater{}, [&](const Eigenvalue& level) {
    return std::tuple(rank(energy(level).real()), -energy(level).imag(), rank(level.real()));
  });
  if (!problem.is_complex()) return;
  for (auto first = levels.begin(); first != levels.end();) {
    auto last = first + 1;
    while (last != levels.end() &&
           (last->repeats(last[-1]) ||
            energy(*last).real() - energy(*first).real() <= last->error + first->error))
      ++last;
    std::ranges::stable_sort(first, last, {}, [&](const Eigenvalue& level) {
      return std::pair(energy(level).imag(), level.imaginary());
    });
    first = last;
  }
}

}  // namespace

double spectral_radius(const Problem& problem, double seen) {
  return problem.prior.bounds ? std::max(-problem.prior.bounds->low, problem.prior.bounds->high)
                              : seen;
}

double product_rounding(const Problem& problem, double radius) {
  return 2 * DBL_EPSILON * std::max(radius, problem.prior.norm);
}

double target_residual(const Problem& problem, double radius) {
  const double tolerated = tolerated_residual(problem, radius);
  if (problem.goal.is_rough) return tolerated;
  return std::clamp(kSureResidual * (problem.prior.bounds ? 1 : radius),
                    2 * product_rounding(problem, radius), tolerated);
}

std::vector<Eigenvalue> levels_of(const Problem& problem, std::span<const CheckedLevel> checked) {
  const double radius = spectral_radius(problem, std::abs(checked[0].ritz_value));
  std::vector<Eigenvalue> levels;
  for (const CheckedLevel& level : checked) {
    levels.push_back({.value = level.rayleigh_quotient,
                      .converged = level.residual <= kSlack * target_residual(problem, radius),
                      .ritz_value = level.ritz_value});
  }
  return levels;
}

std::vector<Eigenvalue> with_errors(const Problem& problem, std::span<const CheckedLevel> checked,
                                    double outer_condition, std::vector<Eigenvalue> levels) {
  const double radius = spectral_radius(problem, std::abs(checked[0].ritz_value));
  if (problem.is_symmetric()) {
    const double error = symmetric_error(problem, checked.first(problem.goal.levels));
    for (Eigenvalue& level : levels) level.error = error;
  } else {
    const ErrorEstimate estimate(problem, checked, radius, outer_condition, levels);
    for (std::size_t j = 0; j < levels.size(); ++j) estimate.apply(j, levels[j]);
  }
  return levels;
}

Solution solution_from(const Problem& problem, InvariantSubspace subspace) {
  std::vector<Eigenvalue>& levels = subspace.levels;
  const double radius = spectral_radius(problem, std::abs(levels[0].ritz_value));
  sort_levels(problem, levels);
  Eigenvalues found{{levels.begin(), levels.begin() + problem.goal.reported()}};
  found.ill_conditioned = is_ill_conditioned(problem, radius, found);
  found.has_structure = problem.goal.wants_structure;
  return {std::move(found), std::move(subspace)};
}

void doubt_lone_level(const Problem& problem, Solution& solution) {
  Eigenvalues& found = solution.found;
  if (problem.goal.levels > 1 || (found.converged() && !found.ill_conditioned)) return;
  found.has_structure &= found.levels[0].repetition.has_value();
  solution.is_incomplete = problem.is_complex();
}

void compare_with_upper_bound(const Problem& problem, double upper_bound, Eigenvalues& result) {
  constexpr double kMissed = 100;  // errors above the bound; no estimate of an error is so far off
  if (!std::isfinite(upper_bound)) return;
  const double radius = spectral_radius(problem);
  const double excess = static_cast<double>(result.levels[0].real()) - upper_bound;
  const bool missed = excess > kMissed * result.levels[0].error;
  for (Eigenvalue& level : result.levels) {
    level.converged &= !missed;
    if (std::abs(excess) <= level.error) continue;
    level.error = std::abs(excess);
    level.converged &= level.error <= useful_error(problem, radius, 1);
  }
  result.ill_conditioned = is_ill_conditioned(problem, radius, result);
}

}  // namespace robin
