#include "solver/rayleigh_ritz.hpp"

#include <algorithm>
#include <cmath>

#include "solver/jordan.hpp"

namespace robin {

RayleighRitz::RayleighRitz(const Problem& problem, Basis room, int count, double outer_condition)
    : problem_(problem), room_(room), count_(count) {
  const Vector image = room[count + 1];
  Matrix projected(count, count);
  for (int j = 0; j < count; ++j) {
    // Less the first level, so that a slight lack of orthogonality does not count in full.
    const double shift = j > 0 ? projected(0, 0) : 0;
    problem.op->step({1, -shift, 0}, room[j], image, image);
    std::copy_n(problem.backend->dots(room.first(count), image).begin(), count, &projected(0, j));
    projected(j, j) += shift;
  }
  system_ = eigen_system(projected, wanted_order(problem), problem.symmetric);
  const double target =
      target_residual(problem, spectral_radius(problem, std::abs(system_.values[0])));

  // A few levels more than wanted, where there are any: they may be the last one's Jordan partners.
  std::vector<CheckedLevel> checked;
  for (int j = 0; j < std::min(count, problem.levels + 3); ++j) {
    checked.push_back(check(j));
    if (j < problem.levels) shortfall_ = std::max(shortfall_, checked[j].residual / target);
  }
  result_ = with_errors(problem, system_, checked, outer_condition);
  result_.steps = count + std::ssize(checked);
  if (!problem.wants_structure) return;
  const double residual = std::ranges::max(checked, {}, &CheckedLevel::residual).residual;
  const double rounding = product_rounding(problem, spectral_radius(problem));
  set_repeated(repeated_levels(projected, system_.values, static_cast<int>(result_.levels.size()),
                               residual + rounding),
               result_);
}

CheckedLevel RayleighRitz::check(int level) {
  const std::complex<double> value = system_.values[level];
  const Vector x = ritz_vector(level);
  const Vector rest = room_[count_ + 1];
  problem_.op->step({1, -value.real(), 0}, x, rest, rest);
  // No real vector is the eigenvector of a complex value, so ask only that the span hold it.
  if (value.imag() != 0)
    return {value.real(), problem_.backend->orthonormalize(room_.first(count_), rest).back()};
  const auto products = problem_.backend->dots(as_basis(x), rest);
  return {static_cast<long double>(value.real()) + products[0], std::sqrt(products[1])};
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
