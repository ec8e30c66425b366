#include "solver/lead.hpp"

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
  // those are the ones that polishing leaves.
  if (problem.symmetric) return std::clamp(0.5 * std::sqrt(problem.tolerance), 1e-8, 1e-4);
  return FLT_EPSILON * spectral_radius(problem);
}

void search(const Problem& problem, Basis room, Lead& lead) {
  Problem rough = problem;
  rough.backend = problem.floats->backend;
  rough.op = problem.floats->op;
  rough.tolerance = handover(problem);
  if (problem.progress) {
    const double share = problem.symmetric ? 0.7 : 0.45;
    rough.progress = [&, share](double fraction) { problem.progress(share * fraction); };
  }
  const Index most = arnoldi_room(problem.dimension, problem.levels).best;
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
  lead.count_float_steps(state.steps);
  const int count = problem.levels == 1 ? 1 : state.krylov.locked;
  if (state.gave_up || count + 2 > room.count || (problem.levels == 1 && state.krylov.locked > 1))
    return;
  for (int j = 0; j < count; ++j) lead.levels.push_back(search.locked_level(j));
  lead.filter = state.filter;
  lead.floor = state.screening.floor;
  lead.condition = state.outer_condition;
  if (problem.levels == 1) {
    const Matrix& h = state.krylov.h;
    rough.backend->combine(floats.slice(1, 1), std::array{h(1, 0) / h(0, 0)}, 1, floats[0]);
  }
  // From the last, since each double covers two floats that come after its own.
  for (int j = count - 1; j >= 0; --j) {
    const Basis wide = problem.backend->reuse(lead.vectors_in(room).slice(j, 1), room.size);
    problem.backend->convert(1, floats[j], 0, wide[0]);
  }
}

}  // namespace

bool find_lead(const Problem& problem, Basis room, Lead& lead) {
  if (saved_stage(problem) != Stage::kRefinement) {
    search(problem, room, lead);
    return !lead.levels.empty();
  }
  Supervisor(problem, Stage::kRefinement, lead, room).resume();
  for (int j = static_cast<int>(lead.levels.size()) - 1; j >= 0; --j)
    problem.backend->combine(room.slice(j, 1), std::array{1.0}, 0, lead.vectors_in(room)[j]);
  return true;
}

}  // namespace robin
