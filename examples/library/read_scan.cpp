// The resolved weights in the stores that are named.
#include <cstdio>
#include <robin/files.hpp>

int main(int argc, char** argv) try {
  for (const robin::ScannedPoint& point : robin::run(robin::ReportJob{{argv + 1, argv + argc}})) {
    for (const robin::ScannedSequence& sequence : point.sequences) {
      for (const robin::TowerWeight& weight : sequence.result.levels) {
        if (!weight.resolved) continue;
        std::printf("λ = %g, %s N: Δ = %.8f ± %.0e\n", point.sector.lambda,
                    robin::name_of(sequence.result.parity), weight.value, weight.error);
      }
    }
  }
} catch (const robin::Error& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
