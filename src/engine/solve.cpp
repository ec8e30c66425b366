#include "engine/solve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cfloat>

#include "engine/bethe.hpp"
#include "engine/operators.hpp"
#include "engine/pilot.hpp"
#include "engine/spectrum_bounds.hpp"
#include "engine/warm_start.hpp"
#include "model/rounding.hpp"
#include "model/terms.hpp"
#include "solver/lanczos.hpp"

namespace robin {
namespace {

/// Vectors of up to this size add little to the program, so a solve in floats keeps all that
/// doubles could use.
constexpr double kSmallVectorBytes = 1e5;

bool uses_lanczos(const Options& options, Index dimension) {
  return options.engine == Engine::kSpin && options.levels == 1 &&
         !arnoldi_room(dimension, 1).dense;
}

/// A huge field or an oblique basis leaves floats too few digits to start from.
bool uses_floats(const Chain& chain, int nodes, const Options& options, const Extras& extras) {
  if (options.precision == Precision::kDouble || options.engine == Engine::kBethe || extras.rough)
    return false;
  const Index dimension = *chain.seam().dimension(nodes);
  return !arnoldi_room(dimension, options.levels).dense && !uses_lanczos(options, dimension) &&
         spectrum_bands(spin_terms(chain, nodes)).empty() &&
         (options.engine == Engine::kSpin || !may_hide_ground_state(chain, nodes));
}

Eigenvalues diagonalise(const Chain& chain, int nodes, const Options& options, Backend& backend,
                        const Extras& extras, int vectors) {
  const Index dimension = *chain.seam().dimension(nodes);
  const bool lanczos_serves = uses_lanczos(options, dimension);
  const SpinTerms spin = spin_terms(chain, nodes);
  const LinkTerms link = balanced(hamiltonian_terms(chain, nodes), chain);
  const bool symmetric = options.engine == Engine::kSpin;
  // A solve that was saved in floats may yet have to start in doubles.
  const auto saved = extras.checkpoint != nullptr ? extras.checkpoint->saved() : std::nullopt;
  const bool resuming = saved && saved->stage == Stage::kInDoubles;
  const Hints hints =
      lanczos_serves || resuming ? Hints{} : scout(chain, nodes, options, backend, extras);
  int cut =
      symmetric ? spin_layout(spin, backend).left_nodes() : link_layout(link, backend).left_nodes();
  if (extras.checkpoint != nullptr) cut = extras.checkpoint->settle_layout(cut);
  const LinkLayout layout(nodes, link.magnetization, cut);
  BlockedPlan plan =
      symmetric ? spin_plan(spin, SpinLayout(nodes, spin.ones, cut)) : link_plan(link, layout);
  const auto floats = uses_floats(chain, nodes, options, extras) ? backend.in_floats() : nullptr;
  const auto float_op = floats ? floats->load(plan) : nullptr;
  const auto op = backend.load(std::move(plan));
  Problem problem = problem_for(options, backend, *op, dimension);
  problem.symmetric = symmetric;
  problem.bounds = spectrum_bounds(spin);
  problem.bands = spectrum_bands(spin);
  problem.guess = hints.guess;
  problem.ceiling = hints.ceiling;
  if (floats) problem.floats = {floats.get(), float_op.get()};
  if (!symmetric && hints.guess && has_warm_start(chain, layout)) {
    problem.warm_start = [&](Basis room) {
      grow_ground_state(chain, layout, problem, *floats, room);
    };
  }
  problem.rough = extras.rough;
  if (!symmetric) problem.norm = robin_norm(link);
  // A row has at most N + 2 terms, and no more in absolute value than the second factor.
  problem.rounding = (nodes + 2) * DBL_EPSILON / 2 *
                     (nodes * (1 + std::abs(spin.wall_energy)) + std::abs(spin.first_field) +
                      std::abs(spin.last_field));
  problem.vectors = vectors;
  problem.checkpoint = extras.checkpoint;
  if (extras.on_eigenvector) {
    problem.on_vector = [&](int /*level*/, Vector vector) {
      read_in_word_order(link, layout, backend, vector, extras.on_eigenvector);
    };
  }
  return lanczos_serves ? lanczos(problem, *op, has_isolated_ground_state(spin)) : arnoldi(problem);
}

}  // namespace

const char* name_of(Engine engine) {
  if (engine == Engine::kLink) return "link";
  return engine == Engine::kSpin ? "spin" : "bethe";
}

void check_options(const Options& options) {
  if (options.levels < 1) {
    throw InvalidInput(
        fmt::format("levels = {} is out of range: ask for at least 1", options.levels));
  }
  if (!(options.tolerance > 0 && options.tolerance < 1)) {
    throw InvalidInput(fmt::format(
        "tol = {} is out of range: it must lie between 0 and 1, as 1e-12 does", options.tolerance));
  }
  if (options.threads < 0 || options.threads > 4096 || options.max_memory < 0) {
    throw InvalidInput(
        "threads must be from 1 to 4096 and max_memory positive, or 0 for the default");
  }
}

Demand demand_of(const Seam& seam, int nodes, const Options& options, const Capacity& capacity) {
  if (options.engine == Engine::kBethe) return bethe_demand(nodes);
  const Index dimension = *seam.dimension(nodes);
  const auto states = static_cast<double>(dimension);
  const bool lanczos = uses_lanczos(options, dimension);
  Room room = lanczos ? Room{kLanczosVectors, kLanczosVectors, false}
                      : arnoldi_room(dimension, options.levels);
  const bool may_use_floats = !lanczos && !room.dense && options.precision == Precision::kAuto;
  if (may_use_floats && options.levels == 1) room.least = kFewestVectors;
  const Division division = capacity.division();
  Demand demand =
      krylov_demand(room, division.share_of(dimension), table_bytes(seam, nodes, capacity));
  demand.other_bytes += exchange_bytes(division, dimension);
  const double steps =
      nodes * (lanczos ? 3.0 : 7.0 + 3.0 * std::min<double>(options.levels, states));
  demand.seconds += 1.2e-8 * steps * states;
  return demand;
}

Forecast forecast(const Chain& chain, int nodes, const Options& options, const Capacity& capacity,
                  const Extras& extras) {
  check_options(options);
  if (options.engine == Engine::kBethe) {
    check_bethe(chain, nodes, options.levels);
  } else {
    require_words(chain.seam(), nodes);
  }
  if (extras.on_eigenvector && options.engine != Engine::kLink) {
    throw InvalidInput("only the link engine has eigenvectors on link states; use --engine link");
  }
  const auto saved = extras.checkpoint != nullptr ? extras.checkpoint->saved() : std::nullopt;
  const auto demand_at = [&](int size) {
    Demand demand = demand_of(chain.seam(), size, options, capacity);
    if (options.levels == 1 && demand.vector_bytes > kSmallVectorBytes &&
        uses_floats(chain, size, options, extras))
      demand.room.best = kBestVectorsForFloats;
    if (saved) demand.room.least = demand.room.best = saved->room;
    return demand;
  };
  return fit_in_memory(demand_at, chain.seam(), nodes, memory_allowed(options, capacity));
}

Problem problem_for(const Options& options, Backend& backend, Operator& op, Index dimension) {
  Problem problem;
  problem.backend = &backend;
  problem.op = &op;
  problem.dimension = dimension;
  problem.levels = static_cast<int>(std::min<Index>(options.levels, dimension));
  problem.tolerance = options.tolerance;
  problem.seed = options.seed;
  problem.progress = options.progress;
  problem.cancelled = options.cancelled;
  return problem;
}

Eigenvalues solve(const Chain& chain, int nodes, const Options& options, Backend& backend,
                  const Extras& extras) {
  const Forecast planned = forecast(chain, nodes, options, backend, extras);
  Eigenvalues found = options.engine == Engine::kBethe
                          ? bethe_ground_state(chain, nodes, options)
                          : diagonalise(chain, nodes, options, backend, extras, planned.vectors);
  // Each engine rounds x₁ and x₂ in its own way, if only in extended precision.
  for (Eigenvalue& level : found.levels)
    level.error += energy_shift(chain, nodes, level.value, 2 * LDBL_EPSILON);
  add_input_errors(chain, nodes, found);
  return found;
}

void add_input_errors(const Chain& chain, int nodes, Eigenvalues& found) {
  for (Eigenvalue& level : found.levels)
    level.input_error = energy_shift(chain, nodes, level.value, DBL_EPSILON / 2);
}

double stated_error(const Eigenvalue& level) {
  return level.error + level.input_error +
         DBL_EPSILON / 2 * static_cast<double>(std::abs(level.value));
}

}  // namespace robin
