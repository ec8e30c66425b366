// The back end on an NVIDIA GPU. This header needs no CUDA.
#pragma once

#include "kernels/backend.hpp"

namespace robin::gpu {

/// 0 if there is no driver, or if this build has no CUDA.
int device_count();

/// Throws DeviceUnavailable, with the cause and the remedy.
std::unique_ptr<Backend> make_backend(int device);

/// The versions of the CUDA driver and runtime, for reports.
std::string software_versions();

}  // namespace robin::gpu
