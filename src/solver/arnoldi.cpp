#include "solver/arnoldi.hpp"

#include <array>

#include "solver/accuracy.hpp"
#include "solver/arnoldi_search.hpp"
#include "solver/float_search.hpp"
#include "solver/rayleigh_ritz.hpp"
#include "solver/whole_matrix.hpp"

namespace robin {
namespace {

/// The filter's level curves are ellipses, whose leftmost points are real. So a search has found
/// every level to the left of that point on the curve of its last level, and can vouch for no
/// other. A real level beyond the bounds was amplified too, and has taken the place of another.
bool has_outrun_the_filter(const Problem& problem, const ArnoldiSearch& search,
                           const Eigenvalues& found) {
  if (!problem.is_complex())
    return problem.prior.bounds && found.levels.back().real() > problem.prior.bounds->high;
  return found.levels.back().real() > search.locked_level(problem.goal.levels - 1) + kTie;
}

/// Goes on from an `approximation` that floats could not finish.
Solution solve_in_doubles(const Problem& given, const Approximation& approximation) {
  const VectorSet room = given.room;
  ArnoldiSearch search(given, room, Stage::kInDoubles);
  const Problem& problem = search.problem();
  ArnoldiState& state = search.state();
  Supervisor checking(problem, Stage::kRayleighRitz, state, room);
  bool has_locked = checking.resume();
  if (has_locked) search.drop_unused_spares(state.krylov.locked);
  if (!has_locked && !search.resume()) {
    state.steps = state.free_steps = approximation.steps;
    state.float_steps = approximation.float_steps;
    if (problem.goal.levels == 1 && !approximation.levels.empty()) {
      problem.backend->combine(approximation.vectors_in(room), std::array{1.0}, 0, room[0]);
      state.conditioning.outer_condition = approximation.condition;
      search.start_from_guess();
    } else {
      search.start();
    }
  }
  for (;; has_locked = false) {
    if (!has_locked) {
      search.run();
      checking.finished_iteration();
    }
    const int locked = state.krylov.locked;
    auto [solution, shortfall] = rayleigh_ritz(
        problem, locked, {state.conditioning.outer_condition}, [&] { checking.poll(locked); });
    Eigenvalues& found = solution.found;
    state.steps += found.steps;
    if (search.try_again(found.levels[0], shortfall)) continue;
    solution.is_incomplete =
        problem.goal.wants_gap || has_outrun_the_filter(problem, search, found);
    if (std::isfinite(state.screening.floor)) solution.next_level = state.screening.floor;
    found.steps = state.steps;
    found.float_steps = state.float_steps;
    for (Eigenvalue& level : found.levels) level.converged &= !state.gave_up;
    compare_with_upper_bound(problem, state.upper_bound, found);
    doubt_lone_level(problem, solution);
    return std::move(solution);
  }
}

bool follows_guide(const Problem& problem) {
  if (const auto saved = saved_stage(problem))
    return saved == Stage::kGuided || saved == Stage::kWithinRound;
  return problem.floats && problem.prior.guide && problem.goal.levels == 1;
}

/// Several levels of an operator that is not symmetric would each need a refinement of their own,
/// and those together take longer than one search in doubles. A symmetric one has its levels to
/// twice the digits of its vectors, so floats serve it unless the vectors are wanted too. Their
/// error bound needs the next levels as well, which a caller's start hardly holds.
bool starts_in_floats(const Problem& problem) {
  const bool needs_levels_only =
      problem.is_symmetric() && !problem.goal.wants_vectors && problem.start.empty();
  return problem.floats && (problem.goal.levels == 1 || needs_levels_only) &&
         !is_in_doubles(saved_stage(problem).value_or(Stage::kSearchInFloats));
}

}  // namespace

Room arnoldi_room(Index dimension, int levels) {
  constexpr int kDenseMultiple = 3;  // of the basis; up to there, iterating saves no time
  const Room room = levels == 1 ? Room{4, 10, false}
                                : Room{Index{levels} + kLeastFreeVectors,
                                       2 * (Index{levels} + kLeastFreeVectors), false};
  return dimension > kDenseMultiple * room.best ? room : Room{dimension + 2, dimension + 2, true};
}

Solution arnoldi(const Problem& given) {
  if (given.room.count >= given.dimension() + 2) return solve_densely(given);
  Problem problem = given;
  double done = 0;  // a stage may begin short of where the one before it ended
  if (const auto& progress = given.observers.progress)
    problem.observers.progress = [&](double fraction) {
      progress(done = std::max(done, fraction));
    };
  Approximation approximation;
  if (follows_guide(problem)) {
    approximation = approximate_by_guide(problem);
    if (auto solution = refine(problem, approximation)) return std::move(*solution);
    trace(problem, "remedy: the guide does not lead to the ground state, so a search takes over");
  }
  if (starts_in_floats(problem)) {
    approximation = approximate_in_floats(problem, approximation);
    if (!approximation.levels.empty()) {
      if (auto solution = (problem.goal.levels == 1 ? refine : polish)(problem, approximation))
        return std::move(*solution);
    }
    trace(problem, "remedy: floats cannot finish this solve, so doubles take over");
    problem.backend->reuse(problem.room, problem.dimension());
  }
  return solve_in_doubles(problem, approximation);
}

}  // namespace robin
