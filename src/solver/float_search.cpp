#include "solver/float_search.hpp"

#include <array>
#include <cfloat>

#include "solver/accuracy.hpp"
#include "solver/arnoldi.hpp"
#include "solver/arnoldi_search.hpp"

namespace robin {
namespace {

/// The residual at which floats hand over.
double handover(const Problem& problem) {
  // Errors of a symmetric operator go as its square. Below rounding, only smooth errors fall, but
  // those are the ones that polishing leaves. Floats get no lower than this range.
  constexpr Interval kUseful{1e-8, 1e-4};
  if (problem.is_symmetric())
    return std::clamp(0.5 * std::sqrt(problem.goal.tolerance), kUseful.low, kUseful.high);
  return FLT_EPSILON * spectral_radius(problem);
}

std::optional<Approximation> saved_approximation(const Problem& problem, Stage stage) {
  Approximation found;
  if (stage == Stage::kGuided) found.roots.emplace();
  const VectorSet room = problem.room;
  if (!Supervisor(problem, stage, found, room).resume()) return std::nullopt;
  for (int j = static_cast<int>(found.levels.size()) - 1; j >= 0; --j)
    problem.backend->combine(room.slice(j, 1), std::array{1.0}, 0, found.vectors_in(room)[j]);
  return found;
}

Approximation search(const Problem& problem, const Approximation& earlier) {
  const VectorSet room = problem.room;
  Problem rough = problem;
  rough.backend = problem.floats->backend;
  rough.op = problem.floats->op;
  rough.goal.tolerance = handover(problem);
  rough.goal.wants_structure = false;
  if (problem.observers.progress) {
    const double share = problem.is_symmetric() ? 0.7 : 0.45;  // of the time of a usual solve
    rough.observers.progress = [&, share](double fraction) {
      problem.observers.progress(share * fraction);
    };
  }
  const Index most = arnoldi_room(problem.dimension(), problem.goal.levels).best;
  const VectorSet floats =
      rough.backend->reuse(room, room.size)
          .first(static_cast<int>(std::min<Index>(most, Index{2} * room.count)));
  ArnoldiSearch search(rough, floats, Stage::kSearchInFloats);
  ArnoldiState& state = search.state();
  try {
    if (!search.resume()) {
      state.steps = state.free_steps = earlier.steps;
      state.float_steps = earlier.float_steps;
      search.start();
    }
    search.run();
  } catch (const Breakdown&) {
    state.gave_up = true;  // floats overflow long before doubles
  }
  Approximation approximation;
  approximation.steps = state.free_steps;
  approximation.float_steps = std::min(state.float_steps, state.free_steps);
  approximation.count_float_steps(state.steps - state.free_steps);
  const int count = problem.goal.levels == 1 ? 1 : state.krylov.locked;
  if (state.gave_up || count + 2 > room.count ||
      (problem.goal.levels == 1 && state.krylov.locked > 1))
    return approximation;
  for (int j = 0; j < count; ++j) approximation.levels.push_back(search.locked_level(j));
  approximation.filter = state.filter;
  approximation.floor = state.screening.floor;
  approximation.condition = state.conditioning.outer_condition;
  if (problem.goal.levels == 1) {
    const Matrix& h = state.krylov.h;
    rough.backend->combine(floats.slice(1, 1), std::array{h(1, 0) / h(0, 0)}, 1, floats[0]);
  }
  // From the last, since each double covers two floats that come after its own.
  for (int j = count - 1; j >= 0; --j) {
    const VectorSet wide =
        problem.backend->reuse(approximation.vectors_in(room).slice(j, 1), room.size);
    problem.backend->convert(1, floats[j], 0, wide[0]);
  }
  return approximation;
}

}  // namespace

Approximation approximate_in_floats(const Problem& problem, const Approximation& earlier) {
  if (auto saved = saved_approximation(problem, Stage::kRefinement)) return std::move(*saved);
  return search(problem, earlier);
}

Approximation approximate_by_guide(const Problem& problem) {
  if (auto saved = saved_approximation(problem, Stage::kGuided)) return std::move(*saved);
  Approximation start;
  start.roots.emplace();
  UnfinishedRound unfinished{start, start.steps_of_round};
  if (Supervisor(problem, Stage::kWithinRound, unfinished, problem.room.last(2)).resume()) {
    Backend& floats = *problem.floats->backend;
    floats.convert(1, problem.room.last(2)[0], 0,
                   floats.reuse(problem.room.first(1), problem.dimension())[1]);
    return start;
  }
  start.roots.emplace(*problem.prior.guide, 1);
  start.levels = {start.roots->ground_state()};
  trace(problem, "follows a guide, which puts the ground state at {:.6f} and the gap at {:.6f}",
        start.roots->ground_state(), start.roots->gap());
  return start;
}

}  // namespace robin
