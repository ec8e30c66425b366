// Stands in for Thrust's allocation, on the emulator's guarded memory.
#pragma once

#include <cuda_runtime.h>

#include <new>

namespace thrust {
inline namespace emulated {

template <class T>
struct device_ptr {  // NOLINT(readability-identifier-naming)
  explicit device_ptr(T* raw) : address(raw) {}
  T* get() const { return address; }
  T* address;
};

template <class T>
device_ptr<T> device_malloc(std::size_t count) {
  void* memory = nullptr;
  if (cudaMalloc(&memory, count * sizeof(T)) != cudaSuccess) throw std::bad_alloc();
  return device_ptr<T>(static_cast<T*>(memory));
}

}  // namespace emulated
}  // namespace thrust
