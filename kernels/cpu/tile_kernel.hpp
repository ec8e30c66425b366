// The fused step on the CPU, for the widest SIMD that the processor has.
#pragma once

#include "kernels/backend.hpp"
#include "kernels/cpu/tile_plan.hpp"

namespace robin::cpu {

struct StepJob {
  const TilePlan* tiled;
  Step step;
  const double* x;
  const double* z;
  double* y;
  double* overlaps;  // if not null, receives x·y for each tile
};

/// The doubles in one SIMD vector, and the name of the instruction set.
int simd_lanes();
const char* simd_name();

/// The doubles of scratch, aligned to 64 bytes, that one thread needs.
Index scratch_size(const TilePlan& tiled);

void step_tiles(const StepJob& job, Range tiles, double* scratch);

}  // namespace robin::cpu
