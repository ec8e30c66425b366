#include "solver/arnoldi.hpp"

#include <array>

#include "solver/accuracy.hpp"
#include "solver/arnoldi_search.hpp"
#include "solver/polish.hpp"
#include "solver/rayleigh_ritz.hpp"
#include "solver/refinement.hpp"

namespace robin {
namespace {

Eigenvalues solve_densely(const Problem& problem) {
  const auto size = static_cast<int>(problem.dimension);
  const Storage storage = problem.backend->allocate(size, size + 2);
  const double one = 1;
  for (int j = 0; j < size; ++j) problem.backend->upload({&one, 1}, storage.vectors[j], j);
  RayleighRitz levels(problem, storage.vectors, size, 1);
  levels.emit_vectors();
  return levels.result();
}

/// Goes on from a `lead` that floats could not finish.
Eigenvalues solve_in_doubles(const Problem& problem, Basis room, const Lead& lead) {
  ArnoldiSearch search(problem, room, Stage::kInDoubles);
  ArnoldiState& state = search.state();
  if (!search.resume()) {
    state.steps = state.free_steps = lead.steps;
    state.float_steps = lead.float_steps;
    if (problem.levels == 1 && !lead.levels.empty()) {
      problem.backend->combine(lead.vectors_in(room), std::array{1.0}, 0, room[0]);
      state.outer_condition = lead.condition;
      search.start_from_guess();
    } else {
      search.start();
    }
  }
  for (;;) {
    search.run();
    RayleighRitz levels(problem, room, state.krylov.locked, state.outer_condition);
    Eigenvalues result = levels.result();
    state.steps += result.steps;
    if (search.try_again(result.levels[0], levels.shortfall())) continue;
    // The filter's level curves are ellipses, whose leftmost points are real. So every level to
    // the left of the last one's point has been found.
    result.is_incomplete =
        problem.is_complex() &&
        result.levels.back().value > search.locked_level(problem.levels - 1) + 1e-5;
    result.steps = state.steps;
    result.float_steps = state.float_steps;
    for (Eigenvalue& level : result.levels) level.converged &= !state.gave_up;
    compare_with_ceiling(problem, state.ceiling, result);
    doubt_lone_level(problem, result);
    if (!result.is_incomplete || problem.is_last_search) levels.emit_vectors();
    return result;
  }
}

/// Several levels of an operator that is not symmetric would each need a refinement of their own,
/// and those together take longer than one search in doubles.
bool starts_in_floats(const Problem& problem) {
  return problem.floats && (problem.levels == 1 || problem.symmetric) &&
         saved_stage(problem) != Stage::kInDoubles;
}

}  // namespace

Room arnoldi_room(Index dimension, int levels) {
  const Index best = levels == 1 ? 10 : Index{2} * levels + 16;
  if (dimension <= 3 * best) return {dimension + 2, dimension + 2, true};
  return {levels == 1 ? 4 : levels + 8, best, false};
}

Eigenvalues arnoldi(const Problem& given) {
  if (arnoldi_room(given.dimension, given.levels).dense) return solve_densely(given);
  Problem problem = given;
  double done = 0;  // a stage may begin short of where the one before it ended
  if (given.progress) {
    problem.progress = [&](double fraction) { given.progress(done = std::max(done, fraction)); };
  }
  const Storage storage = problem.backend->allocate(problem.dimension, problem.vectors);
  Basis room = storage.vectors;
  Lead lead;
  if (starts_in_floats(problem)) {
    if (const auto found = find_lead(problem, room, lead)
                               ? (problem.levels == 1 ? refine : polish)(problem, room, lead)
                               : std::nullopt)
      return *found;
    room = problem.backend->reuse(room, room.size);
  }
  return solve_in_doubles(problem, room, lead);
}

}  // namespace robin
