#include "checks/verify.hpp"

namespace robin {
namespace {

/// The other engines that serve this boundary, the preferred one first.
std::vector<EngineRow> checks_of(Engine engine, const Boundary& boundary) {
  std::vector<EngineRow> rows;
  std::ranges::copy_if(engine_table(), std::back_inserter(rows), [&](const EngineRow& row) {
    return row.id != engine && row.serves(boundary);
  });
  std::ranges::sort(rows, {}, &EngineRow::rank_as_check);
  return rows;
}

/// Changes the options to those that it took.
Eigenvalues second_opinion(const Chain& chain, int nodes, Options& options, VectorSide side,
                           Backend& backend) {
  const Engine first = options.engine;
  const std::vector<EngineRow> checks = checks_of(first, chain.boundary());
  for (const EngineRow& row : checks) {
    try {
      options.engine = row.id;
      return solve(chain, nodes, options, backend);
    } catch (const EngineRefusal&) {
      if (&row == &checks.back() && !row_of(first).has_link_states) throw;
    }
  }
  options.engine = first;
  ++options.seed;
  options.precision = Precision::kDouble;
  return solve(chain, nodes, options, backend,
               {.side = side == VectorSide::kLeft ? VectorSide::kRight : VectorSide::kLeft});
}

/// An engine without vectors reaches sizes at which a check with them would take hours.
bool can_verify(const Boundary& boundary, int nodes, Engine engine) {
  return row_of(engine).uses_backend ||
         (nodes <= kMaxNodes && boundary.dimension(nodes) <= 11'000'000);
}

}  // namespace

void require_verifiable(const Boundary& boundary, int nodes, Engine engine) {
  if (can_verify(boundary, nodes, engine)) return;
  throw InvalidInput("verify",
                     "N = " + std::to_string(nodes) + " is too large to check the " +
                         name_of(engine) + " engine by diagonalisation",
                     "leave out " + mention("verify") + ", take N up to about 26, or use " +
                         engines_where(&EngineRow::uses_backend) + " where the memory allows");
}

void verify(const Chain& chain, int nodes, const Eigenvalues& found, Options options,
            Backend& backend, Verification& tally, VectorSide side) {
  if (!can_verify(chain.boundary(), nodes, options.engine)) {
    ++tally.sizes_skipped;
    return;
  }
  options.progress = nullptr;
  options.levels = std::min(options.levels, static_cast<int>(found.levels.size()));
  const Engine first = options.engine;
  const Eigenvalues other = second_opinion(chain, nodes, options, side, backend);
  tally.engines.insert(options.engine);
  tally.is_transposed = options.engine == first;
  ++tally.sizes_checked;
  for (int j = 0; j < options.levels; ++j) {
    const auto difference =
        static_cast<double>(std::abs(found.levels[j].value - other.levels[j].value));
    const double allowed = found.levels[j].error + other.levels[j].error;
    const bool agrees =
        difference <= allowed && found.levels[j].converged && other.levels[j].converged;
    // A failure is reported in preference to any larger difference that is within its errors.
    if (agrees == tally.passed ? difference >= tally.largest_difference : !agrees) {
      tally.largest_difference = difference;
      tally.allowed = allowed;
      tally.passed = agrees;
    }
  }
}

}  // namespace robin
