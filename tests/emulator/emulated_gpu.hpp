// The CUDA back end on the emulator. Its sources are compiled a second time, with the namespace
// `gpu` renamed, so that one test program can hold both it and the real one.
#pragma once

#include "bench/optional/baselines.hpp"
#include "tests/emulator/emulator.hpp"

namespace robin::emulated_gpu {

/// For `emulator::Faults::kernels`. With "Id" or "If" after it, it names one precision.
inline constexpr const char* kStepKernels = "DevicePlan";

int device_count();
std::unique_ptr<Backend> make_backend(int device, int threads = 0);
std::unique_ptr<Baselines> make_baselines(int device, const LinkTerms& terms);

/// The step kernel on memory that the caller owns.
void run_step(const BlockedPlan& plan, Step step, const double* x, double* y);

}  // namespace robin::emulated_gpu
