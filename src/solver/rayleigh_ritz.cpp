#include "solver/rayleigh_ritz.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace robin {
namespace {

/// A residual may exceed its target by this much and still count as converged.
constexpr double kSlack = 40;
/// An error this far above the target residual is due to conditioning.
constexpr double kIllConditioned = 4000;
/// Relative to the operator's norm, no worse error counts as converged, unless it was asked for.
constexpr double kUseless = 1e-6;

}  // namespace

double target_residual(const Problem& problem, double norm) {
  return std::max(problem.tolerance / 4 * (problem.bounds ? 1 : norm), 4 * DBL_EPSILON * norm);
}

RayleighRitz::RayleighRitz(const Problem& problem, Basis room, int count, double outer_condition)
    : problem_(problem), room_(room), count_(count) {
  Backend& backend = *problem.backend;
  const Vector image = room[count + 1];
  Matrix projected(count, count);
  for (int j = 0; j < count; ++j) {
    problem.op->apply(room[j], image);
    const auto column = backend.orthonormalize(room.first(count), image);
    std::copy_n(column.begin(), count, &projected(0, j));
  }
  system_ = eigen_system(projected, wanted_order(problem), problem.symmetric);
  const double norm = problem.bounds ? std::max(-problem.bounds->low, problem.bounds->high)
                                     : std::abs(system_.values[0]);
  const double target = target_residual(problem, norm);

  // One level more than wanted, where there is one: it may be the last one's Jordan partner.
  const int checked = std::min(count, problem.levels + 1);
  double squares = 0;
  for (int j = 0; j < checked; ++j) {
    const double value = system_.values[j].real();
    const Vector x = ritz_vector(j);
    problem.op->step({1, -value, 0}, x, image, image);
    const auto products = backend.dots(as_basis(x), image);
    const double residual = std::sqrt(products[1]);
    // First-order theory, or else the square-root law of a 2×2 Jordan block.
    const double disturbance = (residual + 2 * DBL_EPSILON * norm) * outer_condition;
    const double error =
        std::max(std::min(system_.conditions[j] * disturbance, 2 * std::sqrt(disturbance * norm)),
                 std::max(disturbance, std::abs(system_.values[j].imag())));
    result_.levels.push_back(
        {static_cast<long double>(value) + products[0], error,
         residual <= kSlack * target && error <= std::max(kUseless * norm, kSlack * target)});
    if (j >= problem.levels) continue;
    squares += products[1];
    shortfall_ = std::max(shortfall_, residual / target);
    result_.ill_conditioned |= error > kIllConditioned * target;
  }
  if (problem.symmetric) {
    // Kahan's theorem: distinct eigenvalues lie within ‖AX − XΘ‖ of these, multiplicities included.
    for (Eigenvalue& level : result_.levels) level.error = std::sqrt(squares) + problem.rounding;
  } else {
    merge_jordan_pairs();
  }
  result_.levels.resize(std::min(count, problem.levels));
  std::ranges::stable_sort(result_.levels, std::greater{}, [&](const Eigenvalue& level) {
    return priority(wanted_order(problem), static_cast<double>(level.value));
  });
  result_.steps = count + checked;
}

/// Rounding splits a Jordan block evenly, so the mean of the pair is far better than either.
void RayleighRitz::merge_jordan_pairs() {
  auto& levels = result_.levels;
  for (std::size_t j = 0; j + 1 < levels.size(); ++j) {
    const bool defective = std::min(system_.conditions[j], system_.conditions[j + 1]) > 1e4;
    const auto split = static_cast<double>(std::abs(levels[j].value - levels[j + 1].value));
    if (!defective || split > std::min(levels[j].error, levels[j + 1].error)) continue;
    levels[j].value = levels[j + 1].value = (levels[j].value + levels[j + 1].value) / 2;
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
