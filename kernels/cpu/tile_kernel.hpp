// The fused step on the CPU, for the widest SIMD that the processor has.
#pragma once

#include "kernels/backend.hpp"
#include "kernels/cpu/tile_plan.hpp"

namespace robin::cpu {

template <class Scalar>
struct StepJob {
  const TilePlan<Scalar>* tiled;
  Step step;
  const Scalar* x;
  const Scalar* z;
  Scalar* y;
  double* overlaps;  // if not null, receives x·y for each tile
};

/// The scalars of this size in one SIMD vector, and the name of the instruction set.
int simd_lanes(std::size_t scalar_bytes);
const char* simd_name();

/// The scratch that one thread needs, in doubles and aligned to 64 bytes.
Index scratch_size(int longest_row);

void step_tiles(const StepJob<double>& job, Range tiles, double* scratch);
void step_tiles(const StepJob<float>& job, Range tiles, double* scratch);

}  // namespace robin::cpu
