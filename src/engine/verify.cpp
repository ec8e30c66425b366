#include "engine/verify.hpp"

#include "engine/bethe.hpp"

namespace robin {
namespace {

Eigenvalues second_opinion(const Chain& chain, int nodes, Options& options, VectorSide side,
                           Backend& backend) {
  if (chain.has_two_edges()) {
    ++options.seed;
    options.precision = Precision::kDouble;
    return solve(chain, nodes, options, backend,
                 {.side = side == VectorSide::kLeft ? VectorSide::kRight : VectorSide::kLeft});
  }
  const auto [preferred, other] = row_of(options.engine).checked_by;
  try {
    options.engine = preferred;
    return solve(chain, nodes, options, backend);
  } catch (const BetheRefusal&) {
    options.engine = other;
    return solve(chain, nodes, options, backend);
  }
}

bool can_verify(const Seam& seam, int nodes, Engine engine) {
  return row_of(engine).has_vectors || (nodes <= kMaxNodes && seam.dimension(nodes) <= 11'000'000);
}

}  // namespace

void require_verifiable(const Seam& seam, int nodes, Engine engine) {
  if (can_verify(seam, nodes, engine)) return;
  throw InvalidInput(
      "verify",
      "N = " + std::to_string(nodes) + " is too large to check Bethe's energy by diagonalisation",
      "leave out " + mention("verify") + ", take N up to about 26, or use " +
          mention("engine", "spin") + " where the memory allows");
}

void verify(const Chain& chain, int nodes, const Eigenvalues& found, Options options,
            Backend& backend, Verification& tally, VectorSide side) {
  if (!can_verify(chain.seam(), nodes, options.engine)) {
    ++tally.sizes_skipped;
    return;
  }
  options.progress = nullptr;
  options.levels = std::min(options.levels, static_cast<int>(found.levels.size()));
  const Eigenvalues other = second_opinion(chain, nodes, options, side, backend);
  tally.engines.insert(options.engine);
  tally.is_transposed = chain.has_two_edges();
  ++tally.sizes_checked;
  for (int j = 0; j < options.levels; ++j) {
    const auto difference =
        std::hypot(static_cast<double>(found.levels[j].value - other.levels[j].value),
                   found.levels[j].imaginary - other.levels[j].imaginary);
    const double allowed = found.levels[j].error + other.levels[j].error;
    const bool agrees = difference <= allowed && other.levels[j].converged;
    // A failure is reported in preference to any larger difference that is within its errors.
    if (agrees == tally.passed ? difference >= tally.largest_difference : !agrees) {
      tally.largest_difference = difference;
      tally.allowed = allowed;
      tally.passed = agrees;
    }
  }
}

}  // namespace robin
