#include "tests/emulator/emulated_gpu.hpp"

#include "kernels/cuda/baselines.cu"
#include "kernels/cuda/cuda_backend.cu"

namespace robin::emulated_gpu {

void run_step(const BlockedPlan& plan, Step step, const double* x, double* y) {
  const Context context(0);
  StepLauncher<double>(context, plan)(step, x, y, y);
}

}  // namespace robin::emulated_gpu
