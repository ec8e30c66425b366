#include "solver/rayleigh_ritz.hpp"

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

RayleighRitz::RayleighRitz(const Problem& problem, Basis room, int count, double outer_condition)
    : problem_(problem), room_(room), count_(count) {
  const Vector image = room[count + 1];
  Matrix projected(count, count);
  for (int j = 0; j < count; ++j) {
    problem.op->apply(room[j], image);
    const auto column = problem.backend->orthonormalize(room.first(count), image);
    std::copy_n(column.begin(), count, &projected(0, j));
  }
  system_ = eigen_system(projected, wanted_order(problem), problem.symmetric);
  const double radius = spectral_radius(problem, std::abs(system_.values[0]));
  const double target = target_residual(problem, radius);

  // A few levels more than wanted, where there are any: they may be the last one's Jordan partners.
  const int wanted = std::min(count, problem.levels);
  std::vector<double> residuals(std::min(count, wanted + 3));
  for (int j = 0; j < std::ssize(residuals); ++j) {
    residuals[j] = refine(j);
    result_.levels[j].converged = residuals[j] <= kSlack * target;
    if (j < wanted) shortfall_ = std::max(shortfall_, residuals[j] / target);
  }
  result_.steps = count + std::ssize(residuals);
  if (problem.symmetric) {
    bound_symmetric_errors(std::span(residuals).first(wanted));
  } else {
    const double rounding = product_rounding(problem, radius);
    for (double& residual : residuals) residual = (residual + rounding) * outer_condition;
    estimate_errors(residuals, radius);
  }
  std::ranges::stable_sort(result_.levels, std::greater{}, [&](const Eigenvalue& level) {
    return priority(wanted_order(problem), static_cast<double>(level.value));
  });
  result_.levels.resize(wanted);
  result_.ill_conditioned =
      !problem.symmetric && std::ranges::any_of(result_.levels, [&](auto& level) {
        return level.error > kIllConditioned * tolerated_residual(problem, radius);
      });
}

/// Appends the level to the result, and returns its residual.
double RayleighRitz::refine(int level) {
  const std::complex<double> value = system_.values[level];
  const Vector x = ritz_vector(level);
  const Vector rest = room_[count_ + 1];
  problem_.op->step({1, -value.real(), 0}, x, rest, rest);
  if (value.imag() != 0) {  // no real vector is its eigenvector, so ask only that the span hold it
    result_.levels.push_back({value.real()});
    return problem_.backend->orthonormalize(room_.first(count_), rest).back();
  }
  const auto products = problem_.backend->dots(as_basis(x), rest);
  result_.levels.push_back({static_cast<long double>(value.real()) + products[0]});
  return std::sqrt(products[1]);
}

/// Kahan's theorem: distinct eigenvalues lie within ‖AX − XΘ‖ of these, multiplicities included.
void RayleighRitz::bound_symmetric_errors(std::span<const double> residuals) {
  const double all =
      std::sqrt(std::inner_product(residuals.begin(), residuals.end(), residuals.begin(), 0.0));
  for (Eigenvalue& level : result_.levels) level.error = all + problem_.rounding;
}

/// A disturbance δ moves a simple level by its condition number times δ. It scatters the k levels
/// of a Jordan block by δ^(1/k), but evenly, so that their mean is far better than any of them.
void RayleighRitz::estimate_errors(std::span<const double> disturbances, double radius) {
  const int count = static_cast<int>(disturbances.size());
  const auto reach = [&](int j, int block) {
    return std::max(disturbances[j],
                    std::min(system_.conditions[j] * disturbances[j],
                             2 * radius * std::pow(disturbances[j] / radius, 1.0 / block)));
  };
  std::vector<int> cluster(count);
  std::iota(cluster.begin(), cluster.end(), 0);
  for (int j = 0; j < count; ++j) {
    for (int i = 0; i < j; ++i) {
      const bool defective = std::min(system_.conditions[i], system_.conditions[j]) > kDefective;
      const double split = std::abs(system_.values[i] - system_.values[j]);
      if (defective && split <= 2 * std::min(reach(i, 3), reach(j, 3)))
        std::ranges::replace(cluster, int{cluster[j]}, int{cluster[i]});
    }
  }
  const double asked = kSlack * tolerated_residual(problem_, radius);
  for (int j = 0; j < count; ++j) {
    std::vector<std::complex<double>> members;
    double error = 0;
    for (int i = 0; i < count; ++i) {
      if (cluster[i] != cluster[j]) continue;
      members.push_back(system_.values[i]);
      error = std::max(error, reach(i, 2));
    }
    const auto size = static_cast<double>(members.size());
    const double mean = std::reduce(members.begin(), members.end()).real() / size;
    for (const auto member : members) error = std::max(error, std::abs(member - mean));
    Eigenvalue& level = result_.levels[j];
    if (size > 1) level.value = mean;
    level.error = error;
    level.converged &=
        error <= std::max(radius * std::pow(kUseless, std::min(1.0, 2 / size)), asked);
  }
}

Vector RayleighRitz::ritz_vector(int level) {
  problem_.backend->combine(room_.first(count_), system_.vectors.column(level), 0, room_[count_]);
  return room_[count_];
}

void RayleighRitz::emit_vectors() {
  if (!problem_.on_vector) return;
  for (int j = 0; j < std::ssize(result_.levels); ++j) problem_.on_vector(j, ritz_vector(j));
}

}  // namespace robin
