// Takes the place of cuda_backend.cu in a build without CUDA. cmake/Cuda.cmake says why.
#include "kernels/cuda/cuda_backend.hpp"
#include "robin/errors.hpp"

namespace robin::gpu {

int device_count() { return 0; }

std::unique_ptr<Backend> make_backend(int /*device*/, int /*threads*/) {
  throw DeviceUnavailable("this build has no CUDA, since " ROBIN_NO_CUDA_CAUSE,
                          ROBIN_NO_CUDA_REMEDY ", and build again");
}

std::string software_versions() { return "built without CUDA"; }

}  // namespace robin::gpu
