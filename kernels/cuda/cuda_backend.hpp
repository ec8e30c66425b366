// The back end on an NVIDIA GPU. This header needs no CUDA.
#pragma once

#include "kernels/backend.hpp"

namespace robin::gpu {

/// 0 if there is no driver, or if this build has no CUDA.
int device_count();

/// Its plans are made on so many of the host's threads; 0 is the default. Throws DeviceUnavailable,
/// with the cause and the remedy.
std::unique_ptr<Backend> make_backend(int device, int threads = 0);

/// The versions of the CUDA driver and runtime, for reports.
std::string software_versions();

}  // namespace robin::gpu
