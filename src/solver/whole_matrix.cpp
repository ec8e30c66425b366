// A large matrix is first reduced to the invariant subspace of the wanted levels. Their
// eigenvectors and Jordan cells then cost a fraction of what they would in the whole.
#include "solver/whole_matrix.hpp"

#include "solver/conditioning.hpp"
#include "solver/eigen_view.hpp"
#include "solver/jordan.hpp"
#include "solver/rayleigh_ritz.hpp"
#include "solver/supervisor.hpp"

namespace robin {
namespace {

/// Of the levels. If more are wanted, the reduction saves less than it costs.
constexpr double kMostWantedShare = 0.7;

struct Reduction {
  Matrix basis;
  std::vector<OuterShare> shares;
};

Reduction reduced(const Matrix& a, Order order, int levels) {
  SchurForm schur = real_schur(a);
  std::vector<Complex> values = schur.values;
  std::ranges::sort(values, std::greater{}, [&](Complex value) { return priority(order, value); });
  int count = order == Order::kAscending ? with_near_values(values, levels) : levels;
  count = std::min(count + kPartners, a.rows);
  sort_schur_form(schur, order, count);
  if (schur.splits_pair(count)) ++count;
  Reduction reduction{plain(view(schur.q).leftCols(count)), {}};
  for (int i = 0; i < count; ++i)
    reduction.shares.push_back({schur.values[i], whole_over_inner(schur, i, count)});
  return reduction;
}

}  // namespace

Solution solve_densely(const Problem& problem) {
  const auto size = static_cast<int>(problem.dimension());
  const VectorSet room = problem.room;
  Backend& backend = *problem.backend;
  trace(problem, "diagonalises the whole matrix");
  const Poll poll = [&] {
    if (should_abandon(problem.observers.cancelled, problem.observers.checkpoint)) throw_stopped();
  };
  std::vector<double> unit(size);
  for (int j = 0; j < size; ++j) {
    if (size >= kSlowOrder) poll();
    unit[j] = 1;
    backend.upload(unit, room[j], 0);
    unit[j] = 0;
  }
  if (size < kSlowOrder || problem.is_symmetric() || problem.goal.levels > kMostWantedShare * size)
    return rayleigh_ritz(problem, size, {}, poll).solution;

  Matrix whole(size, 0);  // it grows by columns, since clearing it at once would hold up a stop
  whole.data.reserve(static_cast<std::size_t>(size) * size);
  for (; whole.columns < size; ++whole.columns) {
    poll();
    problem.op->apply(room[whole.columns], room[size]);
    backend.download(room[size], 0, unit);
    whole.data.insert(whole.data.end(), unit.begin(), unit.end());
  }
  const Reduction reduction =
      stoppably(size, poll,
                [whole = std::move(whole), order = wanted_order(problem),
                 levels = problem.goal.levels] { return reduced(whole, order, levels); });
  const int count = reduction.basis.columns;
  for (int j = 0; j < count; ++j) {
    backend.upload(reduction.basis.column(j), room[j], 0);
    backend.orthonormalize(room.first(j), room[j]);  // every reflection has left its rounding
  }
  Solution solution = rayleigh_ritz(problem, count, {.of_levels = reduction.shares}, poll).solution;
  solution.found.steps += size;
  return solution;
}

}  // namespace robin
