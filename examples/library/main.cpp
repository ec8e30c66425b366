// The lowest levels and the conformal weight of one sector of LM(2,5).
#include <cstdio>
#include <robin/robin.hpp>

int main() try {
  const robin::Sector sector{robin::crossing_parameter(2, 5), /*seam_width=*/3, /*defects=*/1};

  for (const robin::Level& level : robin::lowest_levels(sector, 16, {.levels = 3}).levels) {
    std::printf("E = %.12f%s\n", level.energy, level.converged ? "" : " (unconverged)");
  }

  const robin::SequenceResult weights = robin::conformal_weights(sector, robin::Parity::kEven, 20);
  for (const robin::TowerWeight& weight : weights.levels) {
    if (!weight.resolved) continue;
    std::printf("Δ = %.8f ± %.0e, predicted %g\n", weight.value, weight.error, *weights.predicted);
  }
} catch (const robin::Error& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
