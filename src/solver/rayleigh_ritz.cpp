#include "solver/rayleigh_ritz.hpp"

#include <algorithm>
#include <cmath>

#include "solver/jordan.hpp"

namespace robin {
namespace {

/// Checking a few vectors takes less time than saving them.
void poll_now_and_then(std::size_t vector, const Poll& poll) {
  constexpr std::size_t kVectorsBetweenPolls = 16;
  if ((vector + 1) % kVectorsBetweenPolls == 0) poll();
}

Matrix projected_matrix(const Problem& problem, int count, const Poll& poll) {
  const VectorSet room = problem.room;
  const Vector image = room[count + 1];
  // Less the first level, so that a slight lack of orthogonality does not count in full.
  problem.op->apply(room[0], image);
  const double shift = problem.backend->dots(room.first(1), image)[0];
  // It grows by columns, since clearing a large one at once would hold up a stop.
  Matrix projected(count, 0);
  projected.data.reserve(static_cast<std::size_t>(count) * count);
  for (int j = 0; j < count; ++j) {
    poll_now_and_then(j, poll);
    problem.op->step({1, -shift, 0}, room[j], image, image);
    std::copy_n(problem.backend->dots(room.first(count), image).begin(), count,
                std::back_inserter(projected.data));
    ++projected.columns;
    projected(j, j) += shift;
  }
  return projected;
}

CheckedLevel check_against_operator(const Problem& problem, const EigenPair& pair) {
  Backend& backend = *problem.backend;
  const VectorSet span = problem.room.first(static_cast<int>(pair.vector.size()));
  const Vector x = problem.room[span.count];
  const Vector rest = problem.room[span.count + 1];
  const double real = pair.value.real();
  backend.combine(span, pair.vector, 0, x);
  problem.op->step({1, -real, 0}, x, rest, rest);
  // No real vector is the eigenvector of a complex value, so ask only that the span hold it. That
  // does not show the rounding of the projected problem, which grows with the root of its order.
  if (pair.value.imag() != 0) {
    const double rounding =
        std::sqrt(span.count) *
        product_rounding(problem, spectral_radius(problem, std::abs(pair.value))) / 2;
    return {pair.value, real, std::max(rounding, backend.orthonormalize(span, rest).back()),
            pair.condition};
  }
  const auto products = backend.dots(as_set(x), rest);
  return {pair.value, static_cast<long double>(real) + products[0], std::sqrt(products[1]),
          pair.condition};
}

/// The reported levels, and all that could tie with the last of them or repeat it.
int contenders(const Problem& problem, const std::vector<EigenPair>& pairs) {
  if (problem.is_symmetric() || !problem.prior.bounds) return problem.goal.reported();
  std::vector<std::complex<double>> values(pairs.size());
  std::ranges::transform(pairs, values.begin(), &EigenPair::value);
  return with_near_values(values, problem.goal.reported());
}

}  // namespace

CheckedSolution rayleigh_ritz(const Problem& problem, int count, OuterCondition outer,
                              const Poll& poll) {
  const int levels = problem.goal.levels;
  const auto projected = std::make_shared<Matrix>(projected_matrix(problem, count, poll));
  const auto pairs = stoppably(
      count, poll, [projected, order = wanted_order(problem), symmetric = problem.is_symmetric()] {
        return eigenpairs(*projected, order, symmetric);
      });
  const int contending = contenders(problem, pairs);
  std::vector<CheckedLevel> checked(std::clamp(levels + kPartners, contending, count));
  for (std::size_t j = 0; j < checked.size(); ++j) {
    poll_now_and_then(j, poll);
    checked[j] = check_against_operator(problem, pairs[j]);
    if (outer.of_levels.empty()) continue;
    const auto distance = [&](const OuterShare& share) {
      return std::abs(share.value - pairs[j].value);
    };
    checked[j].outer_share = std::ranges::min(outer.of_levels, {}, distance).factor;
  }

  const auto largest_residual = [&](std::size_t among) {
    return std::ranges::max(std::span(checked).first(among), {}, &CheckedLevel::residual).residual;
  };
  const double radius = spectral_radius(problem, std::abs(pairs[0].value));
  const double disturbance = largest_residual(checked.size()) + product_rounding(problem, radius);
  std::vector<Eigenvalue> found = levels_of(problem, checked);
  // The errors need the cells too, since only those tell a scattered level from a neighbour.
  const bool may_have_cells =
      !problem.is_symmetric() && problem.prior.bounds && !problem.goal.is_rough;
  if (problem.goal.wants_structure || may_have_cells) {
    found = stoppably(count, poll, [=]() mutable {
      find_repetitions(*projected, disturbance, contending, found);
      return std::move(found);
    });
  }
  found = with_errors(problem, checked, outer.of_all, std::move(found));

  Solution solution =
      solution_from(problem, {std::move(*projected), std::move(found), disturbance});
  solution.found.steps = 1 + count + std::ssize(checked);
  return {std::move(solution), largest_residual(levels) / target_residual(problem, radius)};
}

}  // namespace robin
