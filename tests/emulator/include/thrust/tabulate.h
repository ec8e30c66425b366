#pragma once

#include <thrust/system/cuda/execution_policy.h>

#include <stdexcept>

namespace thrust {
inline namespace emulated {

template <class T, class Function>
void tabulate(cuda::Policy /*policy*/, T* first, T* last, Function function) {
  // The real one asks for the last error after its launch, and takes any that it finds for its own.
  if (cudaGetLastError() != cudaSuccess)
    throw std::runtime_error("an earlier error was left behind");
  on_device([&] {
    for (std::ptrdiff_t i = 0; i < last - first; ++i) first[i] = function(i);
  });
}

}  // namespace emulated
}  // namespace thrust
