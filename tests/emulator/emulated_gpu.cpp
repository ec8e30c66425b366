// What emulated_gpu.hpp declares. The sources declare most of it themselves, under their own name.
#include "bench/optional/baselines.cu"
#include "kernels/cuda/cuda_backend.cu"

namespace robin::emulated_gpu {

void run_step(const BlockedPlan& plan, Step step, const double* x, double* y) {
  const Context context(0);
  StepLauncher(context, plan, {true, false}, {}, 1).launch(step, x, y, y);
}

}  // namespace robin::emulated_gpu
