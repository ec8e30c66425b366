// Stands in for the CUDA runtime, as far as the back end uses it. The namespace keeps these names
// apart from the real ones, which the same test program links too.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <string_view>
#include <tuple>
#include <typeinfo>

// NOLINTBEGIN(readability-identifier-naming)
#define __global__
#define __device__
#define __shared__
#define __align__(bytes)
#define __launch_bounds__(...)
#define CUDART_VERSION 13000

inline namespace emulated_cuda {

enum cudaError_t {
  cudaSuccess,
  cudaErrorInvalidValue,
  cudaErrorMemoryAllocation,
  cudaErrorInvalidConfiguration,
  cudaErrorStubLibrary,
  cudaErrorInsufficientDriver,
  cudaErrorInvalidDeviceFunction,
  cudaErrorNoDevice,
  cudaErrorInvalidDevice,
  cudaErrorNoKernelImageForDevice,
  cudaErrorUnsupportedPtxVersion,
  cudaErrorLaunchFailure,
};
enum cudaMemcpyKind { cudaMemcpyHostToDevice, cudaMemcpyDeviceToHost };

struct dim3 {
  constexpr dim3(unsigned first = 1, unsigned second = 1, unsigned third = 1)
      : x(first), y(second), z(third) {}
  unsigned x, y, z;
};
struct Stream {};
using cudaStream_t = Stream*;
struct cudaDeviceProp {
  char name[256];
  int major, minor;
  struct {
    char bytes[16];
  } uuid;
};
struct cudaFuncAttributes {};
struct cudaLaunchConfig_t {
  dim3 gridDim, blockDim;
  std::size_t dynamicSmemBytes;
  cudaStream_t stream;
};

extern dim3 threadIdx, blockIdx, blockDim, gridDim;
using std::min;

void __syncthreads();
inline void __threadfence() {}
inline unsigned atomicInc(unsigned* address, unsigned limit) {
  const unsigned old = *address;
  *address = old >= limit ? 0 : old + 1;
  return old;
}
/// Counts the read, and returns where it really goes.
const void* routed(const void* address, bool is_scalar);
template <class T>
T __ldg(const T* address) {
  return *static_cast<const T*>(routed(address, std::is_floating_point_v<T>));
}

const char* cudaGetErrorName(cudaError_t status);
const char* cudaGetErrorString(cudaError_t status);
/// Keeps a failure for `cudaGetLastError`, as every real call does.
cudaError_t recorded(cudaError_t status);
cudaError_t cudaGetLastError();
cudaError_t cudaDriverGetVersion(int* version);
cudaError_t cudaGetDeviceCount(int* count);
cudaError_t cudaSetDevice(int device);
cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int device);
cudaError_t find_kernel_image();
template <class Kernel>
cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* /*attributes*/, Kernel* /*kernel*/) {
  return find_kernel_image();
}

cudaError_t cudaStreamCreate(cudaStream_t* stream);
cudaError_t cudaStreamDestroy(cudaStream_t stream);
cudaError_t cudaStreamSynchronize(cudaStream_t stream);

cudaError_t cudaMalloc(void** address, std::size_t bytes);
cudaError_t cudaFree(void* address);
cudaError_t cudaMallocHost(void** address, std::size_t bytes);
cudaError_t cudaFreeHost(void* address);
cudaError_t cudaMemGetInfo(std::size_t* free, std::size_t* total);
cudaError_t cudaMemcpy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind);
/// A real one may read the host's memory at any time until the next wait. So that memory has to be
/// pinned, and the wait fails if it has changed.
cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream);
cudaError_t cudaMemsetAsync(void* data, int value, std::size_t bytes, cudaStream_t stream);

/// Runs host code with device memory open to it, as the device would.
void on_device(const std::function<void()>& work);
cudaError_t run_grid(const cudaLaunchConfig_t& config, std::string_view signature,
                     const std::function<void()>& thread);

template <class... Parameters, class... Arguments>
cudaError_t cudaLaunchKernelEx(const cudaLaunchConfig_t* config, void (*kernel)(Parameters...),
                               Arguments&&... arguments) {
  // NOLINTNEXTLINE(bugprone-sizeof-expression): a pointer counts as its own size
  static_assert((sizeof(Parameters) + ... + 0) <= 4096, "too many bytes of kernel parameters");
  const std::tuple<Parameters...> copies(arguments...);
  return recorded(run_grid(*config, typeid(kernel).name(), [&] { std::apply(kernel, copies); }));
}

}  // namespace emulated_cuda
// NOLINTEND(readability-identifier-naming)
