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

void search(const Problem& problem, Approximation& approximation) {
  const Basis room = problem.room;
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
  const Basis floats = rough.backend->reuse(room, room.size)
                           .first(static_cast<int>(std::min<Index>(most, Index{2} * room.count)));
  ArnoldiSearch search(rough, floats, Stage::kSearchInFloats);
  ArnoldiState& state = search.state();
  try {
    if (!search.resume()) search.start();
    search.run();
  } catch (const Breakdown&) {
    state.gave_up = true;  // floats overflow long before doubles
  }
  approximation.count_float_steps(state.steps);
  const int count = problem.goal.levels == 1 ? 1 : state.krylov.locked;
  if (state.gave_up || count + 2 > room.count ||
      (problem.goal.levels == 1 && state.krylov.locked > 1))
    return;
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
    const Basis wide =
        problem.backend->reuse(approximation.vectors_in(room).slice(j, 1), room.size);
    problem.backend->convert(1, floats[j], 0, wide[0]);
  }
}

}  // namespace

Approximation approximate_in_floats(const Problem& problem) {
  Approximation found;
  const Basis room = problem.room;
  if (!Supervisor(problem, Stage::kRefinement, found, room).resume()) {
    search(problem, found);
    return found;
  }
  for (int j = static_cast<int>(found.levels.size()) - 1; j >= 0; --j)
    problem.backend->combine(room.slice(j, 1), std::array{1.0}, 0, found.vectors_in(room)[j]);
  return found;
}

}  // namespace robin
