#pragma once

#include <thrust/system/cuda/execution_policy.h>

namespace thrust {
inline namespace emulated {

template <class T, class Function>
void tabulate(cuda::Policy /*policy*/, T* first, T* last, Function function) {
  on_device([&] {
    for (std::ptrdiff_t i = 0; i < last - first; ++i) first[i] = function(i);
  });
}

}  // namespace emulated
}  // namespace thrust
