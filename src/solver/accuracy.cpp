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
/// Relative to the largest level, no worse error counts as converged, unless it was asked for. A
/// Jordan block of size k > 2 is allowed this to the power 2/k.
constexpr double kUseless = 1e-6;
/// Levels with a larger condition number may belong to a Jordan block.
constexpr double kDefective = 1e4;

/// The residual that the tolerance alone would ask for.
double tolerated_residual(const Problem& problem, double radius) {
  return std::max(problem.tolerance / 4 * (problem.bounds ? 1 : radius),
                  2 * product_rounding(problem, radius));
}

/// The largest error of a converged level in a Jordan block of this size.
double useful_error(const Problem& problem, double radius, double block) {
  return std::max(radius * std::pow(kUseless, std::min(1.0, 2 / block)),
                  kSlack * tolerated_residual(problem, radius));
}

bool is_ill_conditioned(const Problem& problem, double radius, const Eigenvalues& result) {
  return !problem.symmetric && std::ranges::any_of(result.levels, [&](auto& level) {
    return level.error > kIllConditioned * tolerated_residual(problem, radius);
  });
}

/// Kahan's theorem: distinct eigenvalues lie within ‖AX − XΘ‖ of these, multiplicities included.
void bound_symmetric_errors(const Problem& problem, std::span<const CheckedLevel> checked,
                            Eigenvalues& result) {
  double square = 0;
  for (const CheckedLevel& level : checked) square += level.residual * level.residual;
  for (Eigenvalue& level : result.levels) level.error = std::sqrt(square) + problem.rounding;
}

/// A disturbance δ moves a simple level by its condition number times δ. It scatters the k levels
/// of a Jordan block by δ^(1/k), but evenly, so that their mean is far better than any of them.
void estimate_errors(const Problem& problem, const EigenSystem& system,
                     std::span<const double> disturbances, double radius, Eigenvalues& result) {
  const int count = static_cast<int>(disturbances.size());
  const auto reach = [&](int j, int block) {
    return std::max(disturbances[j],
                    std::min(system.conditions[j] * disturbances[j],
                             2 * radius * std::pow(disturbances[j] / radius, 1.0 / block)));
  };
  // Where levels may be complex, a cell that was left apart would pass for a pair.
  const double margin = problem.is_complex() ? 16 : 2;
  std::vector<int> cluster(count);
  std::iota(cluster.begin(), cluster.end(), 0);
  for (int j = 0; j < count; ++j) {
    for (int i = 0; i < j; ++i) {
      const bool defective = std::min(system.conditions[i], system.conditions[j]) > kDefective;
      const double split = std::abs(system.values[i] - system.values[j]);
      if (defective && split <= margin * std::min(reach(i, 3), reach(j, 3)))
        std::ranges::replace(cluster, int{cluster[j]}, int{cluster[i]});
    }
  }
  for (int j = 0; j < count; ++j) {
    std::vector<std::complex<double>> members;
    double error = 0;
    for (int i = 0; i < count; ++i) {
      if (cluster[i] != cluster[j]) continue;
      members.push_back(system.values[i]);
      error = std::max(error, reach(i, 2));
    }
    const auto size = static_cast<double>(members.size());
    std::complex<double> mean = std::reduce(members.begin(), members.end()) / size;
    if (!problem.is_complex()) mean.imag(0);
    for (const auto member : members) error = std::max(error, std::abs(member - mean));
    Eigenvalue& level = result.levels[j];
    if (size > 1) level.value = mean.real();
    level.error = error;
    if (std::abs(mean.imag()) > error) level.imaginary = mean.imag();  // rounding makes pairs too
    level.converged &= error <= useful_error(problem, radius, size);
  }
}

/// Among levels whose real parts agree within their errors.
void order_by_imaginary_parts(std::vector<Eigenvalue>& levels) {
  for (auto first = levels.begin(); first != levels.end();) {
    const auto last = std::find_if(first + 1, levels.end(), [&](const Eigenvalue& level) {
      return level.value - first->value > level.error + first->error;
    });
    std::stable_sort(first, last, [](auto& a, auto& b) { return a.imaginary < b.imaginary; });
    first = last;
  }
}

}  // namespace

double spectral_radius(const Problem& problem, double seen) {
  return problem.bounds ? std::max(-problem.bounds->low, problem.bounds->high) : seen;
}

double product_rounding(const Problem& problem, double radius) {
  return 2 * DBL_EPSILON * std::max(radius, problem.norm);
}

double target_residual(const Problem& problem, double radius) {
  const double tolerated = tolerated_residual(problem, radius);
  if (problem.rough) return tolerated;
  return std::clamp(kSureResidual * (problem.bounds ? 1 : radius),
                    2 * product_rounding(problem, radius), tolerated);
}

Eigenvalues with_errors(const Problem& problem, const EigenSystem& system,
                        std::span<const CheckedLevel> checked, double outer_condition) {
  const double radius = spectral_radius(problem, std::abs(system.values[0]));
  const auto wanted = std::min<std::size_t>(checked.size(), problem.levels);
  Eigenvalues result;
  std::vector<double> disturbances;
  for (const auto [value, residual] : checked) {
    result.levels.push_back({value, 0, residual <= kSlack * target_residual(problem, radius)});
    disturbances.push_back((residual + product_rounding(problem, radius)) * outer_condition);
  }
  if (problem.symmetric) {
    bound_symmetric_errors(problem, checked.first(wanted), result);
  } else {
    estimate_errors(problem, system, disturbances, radius, result);
  }
  std::ranges::stable_sort(result.levels, std::greater{}, [&](const Eigenvalue& level) {
    return priority(wanted_order(problem), static_cast<double>(level.value));
  });
  if (problem.is_complex()) order_by_imaginary_parts(result.levels);
  result.levels.resize(std::min<std::size_t>(wanted, problem.reported()));
  result.ill_conditioned = is_ill_conditioned(problem, radius, result);
  return result;
}

void set_repeated(std::vector<RepeatedLevel> repeated, Eigenvalues& result) {
  for (const RepeatedLevel& same : repeated) {
    if (!same.is_clear || same.eigenvectors == same.multiplicity) continue;
    const auto end = std::min<std::size_t>(same.level + same.multiplicity, result.levels.size());
    for (std::size_t j = same.level; j < end; ++j) {
      Eigenvalue& level = result.levels[j];
      level.error += std::hypot(static_cast<double>(level.value) - same.energy.value,
                                level.imaginary - same.imaginary);
      level.value = same.energy.value;
      level.imaginary = same.imaginary;
    }
  }
  result.repeated = std::move(repeated);
}

void doubt_lone_level(const Problem& problem, Eigenvalues& result) {
  if (problem.levels > 1 || (result.converged() && !result.ill_conditioned)) return;
  if (result.repeated && result.repeated->empty()) result.repeated.reset();
  result.is_incomplete = problem.is_complex();
}

void compare_with_ceiling(const Problem& problem, double ceiling, Eigenvalues& result) {
  if (!std::isfinite(ceiling)) return;
  const double radius = spectral_radius(problem);
  const double excess = static_cast<double>(result.levels[0].value) - ceiling;
  const bool missed = excess > 100 * result.levels[0].error;
  for (Eigenvalue& level : result.levels) {
    level.converged &= !missed;
    if (std::abs(excess) <= level.error) continue;
    level.error = std::abs(excess);
    level.converged &= level.error <= useful_error(problem, radius, 1);
  }
  result.ill_conditioned = is_ill_conditioned(problem, radius, result);
}

}  // namespace robin
