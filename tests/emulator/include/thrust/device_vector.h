// Stands in for Thrust's vector, on the emulator's guarded memory.
#pragma once

#include <cuda_runtime.h>

#include <cstring>
#include <memory>
#include <new>

namespace thrust {
inline namespace emulated {

template <class T>
class device_vector {  // NOLINT(readability-identifier-naming)
 public:
  explicit device_vector(std::size_t size) : size_(size) {
    void* memory = nullptr;
    if (cudaMalloc(&memory, size * sizeof(T)) != cudaSuccess) throw std::bad_alloc();
    data_.reset(memory);
    if (size > 0) on_device([&] { std::memset(memory, 0, size * sizeof(T)); });
  }
  std::size_t size() const { return size_; }
  T* data() { return static_cast<T*>(data_.get()); }

 private:
  std::size_t size_;
  std::unique_ptr<void, cudaError_t (*)(void*)> data_{nullptr, cudaFree};
};

template <class T>
T* raw_pointer_cast(T* pointer) {
  return pointer;
}

}  // namespace emulated
}  // namespace thrust
