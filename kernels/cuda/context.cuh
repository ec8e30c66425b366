// A stream on one device, and memory there.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "kernels/cuda/device.cuh"
#include "kernels/word.hpp"

namespace robin::gpu {

inline constexpr int kThreads = 256;
/// What every architecture gives a block without being asked.
inline constexpr int kMaxSharedBytes = 48 << 10;

/// The block's dynamic shared memory.
extern __shared__ __align__(16) double shared_memory[];

/// Enough blocks to fill any GPU. The count depends on the size alone, and so does every sum.
inline unsigned stride_blocks(Index size) {
  const Index blocks = divide_up<Index>(size, Index{4} * kThreads);
  return static_cast<unsigned>(blocks < 2048 ? blocks : 2048);
}

__device__ inline int thread_in_block() { return static_cast<int>(threadIdx.x); }
__device__ inline Index thread_in_grid() { return Index{blockIdx.x} * kThreads + threadIdx.x; }
__device__ inline Index grid_threads() { return Index{gridDim.x} * kThreads; }

template <class T, class Function>
static __global__ void tabulate_kernel(T* data, Index size, Function function) {
  for (Index i = thread_in_grid(); i < size; i += grid_threads())
    data[i] = static_cast<T>(function(i));
}

/// Memory on the current device. Not Thrust's, which reports every failure as a lack of memory,
/// and whose destructors may end the program before a failed kernel can be reported.
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(Index words) : words_(words) {
    void* data = nullptr;
    check(cudaMalloc(&data, words * sizeof(double)), "allocating memory");
    data_.reset(static_cast<double*>(data));
  }

  Index words() const { return words_; }
  template <class T>
  T* as() const {
    return reinterpret_cast<T*>(data_.get());
  }

 private:
  struct Free {
    // Whatever broke the device is being reported already.
    void operator()(double* data) const { taken(cudaFree(data)); }
  };

  Index words_ = 0;
  std::unique_ptr<double, Free> data_;
};

struct Launch {
  dim3 blocks;
  std::size_t shared_bytes = 0;
  int threads = kThreads;
};

/// Each call makes the device current, since that is a property of the calling thread.
class Context {
 public:
  explicit Context(int device) : device_(device) {
    activate();
    check(cudaStreamCreate(&stream_), "creating a stream");
  }
  ~Context() { taken(cudaStreamDestroy(stream_)); }
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;

  void activate() const { check(cudaSetDevice(device_), "selecting the device"); }
  int device() const { return device_; }
  cudaStream_t stream() const { return stream_; }
  void wait() const { check(cudaStreamSynchronize(stream_), "running kernels"); }

  template <class... Parameters, class... Arguments>
  void launch(void (*kernel)(Parameters...), Launch shape, Arguments... arguments) const {
    activate();
    cudaLaunchConfig_t config{};
    config.gridDim = shape.blocks;
    config.blockDim = dim3(shape.threads);
    config.dynamicSmemBytes = shape.shared_bytes;
    config.stream = stream_;
    check(cudaLaunchKernelEx(&config, kernel, arguments...), "launching a kernel");
  }

  /// Zeroed, in the order of the stream.
  Buffer allocate(std::size_t bytes) const {
    activate();
    Buffer buffer(std::max<Index>(1, divide_up(bytes, sizeof(double))));
    check(cudaMemsetAsync(buffer.as<void>(), 0, buffer.words() * sizeof(double), stream_),
          "clearing memory");
    return buffer;
  }

  /// Only the synchronous copy promises to have taken pageable memory when it returns. The stream
  /// is a blocking one, so the copy keeps its place in the order.
  template <class T>
  void to_device(const T* host, std::size_t count, T* device) const {
    activate();
    if (count == 0) return;
    check(cudaMemcpy(device, host, count * sizeof(T), cudaMemcpyHostToDevice), "copying memory");
  }
  /// From pinned memory, which must stay as it is until the next wait.
  void post_to_device(const void* pinned, std::size_t bytes, void* device) const {
    activate();
    check(cudaMemcpyAsync(device, pinned, bytes, cudaMemcpyHostToDevice, stream_),
          "copying memory");
  }
  template <class T>
  void to_host(const T* device, std::size_t count, T* host) const {
    activate();
    if (count == 0) return;
    check(cudaMemcpyAsync(host, device, count * sizeof(T), cudaMemcpyDeviceToHost, stream_),
          "copying memory");
    wait();
  }

  /// A copy on the device, which lives as long as `owner`.
  template <class T>
  const T* keep(const T* host, std::size_t count, std::vector<Buffer>& owner) const {
    T* device = owner.emplace_back(allocate(count * sizeof(T))).template as<T>();
    to_device(host, count, device);
    return device;
  }

  /// data[i] ← function(i).
  template <class T, class Function>
  void tabulate(T* data, Index size, Function function) const {
    if (size > 0)
      launch(tabulate_kernel<T, Function>, {dim3(stride_blocks(size))}, data, size, function);
  }

 private:
  int device_;
  cudaStream_t stream_ = nullptr;
};

}  // namespace robin::gpu
