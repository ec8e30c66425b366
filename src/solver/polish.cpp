#include "solver/float_search.hpp"

#include <array>
#include <numeric>

#include "solver/dense.hpp"

namespace robin {
namespace {

/// Of the spectrum, that each pass over the vectors leaves undamped. One pass is usually enough.
constexpr std::array kShares{0.1, 0.02, 0.0};
/// A pass lowers the rounding of floats by e to this power, which its square then doubles.
constexpr double kSmoothingGain = 7;

/// x ← p(A)x / p(θ), of which only the residual is taken in doubles.
void smooth_vector(const Problem& problem, const Filter& filter, double theta, Vector x,
                   VectorSet spare) {
  Backend& floats = *problem.floats->backend;
  const Vector residual = problem.backend->reuse(spare.slice(1, 1), spare.size)[0];
  problem.op->step({1, -theta, 0}, x, residual, residual);
  const VectorSet pair = floats.reuse(spare.first(1), spare.size);
  floats.convert(1, residual, 0, pair[0]);
  filter.apply_quotient(*problem.floats->op, theta, pair[0], pair[1], floats, [] {});
  problem.backend->convert(1 / filter.value_at(theta), pair[0], 1, x);
}

struct Projection {
  Matrix matrix;
  std::vector<double> squares;  // of the part of each product that lies outside the span
};

Projection project(const Problem& problem, VectorSet x, std::span<const double> levels,
                   VectorSet spare) {
  const Vector rest = problem.backend->reuse(spare, spare.size)[0];
  Projection found{Matrix(x.count, x.count), {}};
  for (int j = 0; j < x.count; ++j) {
    problem.op->step({1, -levels[j], 0}, x[j], rest, rest);
    const std::vector<double> products = problem.backend->dots(x, rest);
    double square = products.back();
    for (int i = 0; i < x.count; ++i) {
      found.matrix(i, j) = products[i] + (i == j ? levels[j] : 0);
      square -= products[i] * products[i];
    }
    found.squares.push_back(std::max(square, 1e-12 * products.back()));
  }
  return found;
}

/// Lehmann's bound: if no other level lies below `floor`, each Ritz value is above its level by at
/// most Σ r²/(floor − θ). These are its terms.
std::vector<double> bound_terms(const Projection& found, double floor) {
  const Matrix& m = found.matrix;
  double off_diagonal = 0;
  for (int j = 0; j < m.rows; ++j) {
    for (int i = 0; i < m.rows; ++i) off_diagonal += i != j ? m(i, j) * m(i, j) : 0;
  }
  std::vector<double> terms;
  for (int j = 0; j < m.rows; ++j) {
    const double gap = floor - m(j, j) - std::sqrt(off_diagonal);
    terms.push_back(gap > 0 ? found.squares[j] / gap : HUGE_VAL);
  }
  return terms;
}

}  // namespace

std::optional<Solution> polish(const Problem& problem, Approximation& approximation) {
  const VectorSet x = approximation.vectors_in(problem.room);
  const VectorSet spare = problem.room.first(2);
  const double target =
      std::max(problem.goal.tolerance - problem.prior.rounding, problem.prior.rounding);
  Supervisor supervisor(problem, Stage::kRefinement, approximation, x);
  // `rounds` counts single vectors, so that a solve can stop between any two.
  while (approximation.rounds < std::ssize(kShares) * x.count) {
    supervisor.poll(x.count);
    const int pass = approximation.rounds / x.count;
    const int j = approximation.rounds++ % x.count;
    if (pass == 0 || approximation.error_terms[j] > target / x.count) {
      const Filter filter =
          smoother(approximation.floor, approximation.filter.damped, kShares[pass], kSmoothingGain);
      smooth_vector(problem, filter, approximation.levels[j], x[j], spare);
      ++approximation.steps;
      approximation.count_float_steps(filter.degree - 1);
    }
    problem.backend->orthonormalize(x.first(j), x[j]);
    supervisor.finished_iteration();
    if (j + 1 < x.count) continue;

    const Projection found = project(problem, x, approximation.levels, spare);
    approximation.steps += x.count;
    approximation.error_terms = bound_terms(found, approximation.floor);
    const double bound =
        std::reduce(approximation.error_terms.begin(), approximation.error_terms.end());
    trace(problem, "pass {} over the vectors bounds the errors by {:.1e}, of {:.1e} wanted",
          pass + 1, bound, target);
    if (!(bound <= target)) continue;
    Eigenvalues result{{}, approximation.steps, approximation.float_steps};
    const auto values = eigenvalues(found.matrix, Order::kAscending, true);
    for (int level = 0; level < problem.goal.levels; ++level)
      result.levels.push_back({values[level].real(), bound + problem.prior.rounding, true});
    return Solution{result};
  }
  return std::nullopt;
}

}  // namespace robin
