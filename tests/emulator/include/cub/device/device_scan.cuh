// Stands in for CUB's scan, with its two calls: the first only asks for the size of the scratch.
#pragma once

#include <cuda_runtime.h>

#include <utility>

namespace cub {
inline namespace emulated {

struct DeviceScan {
  template <class T>
  // NOLINTNEXTLINE(readability-identifier-naming)
  static cudaError_t ExclusiveSum(void* scratch, std::size_t& bytes, const T* in, T* out, int count,
                                  cudaStream_t /*stream*/) {
    bytes = 256;
    if (scratch == nullptr) return cudaSuccess;
    on_device([&] {
      T sum = 0;
      for (int i = 0; i < count; ++i) out[i] = std::exchange(sum, sum + in[i]);
    });
    return cudaSuccess;
  }
};

}  // namespace emulated
}  // namespace cub
