// Stands in for CUB's block reduction, with its contract: the sum is valid in thread 0 alone, and
// the storage needs a barrier before it is used again.
#pragma once

#include <cuda_runtime.h>

#include <limits>
#include <numeric>

namespace cub {
inline namespace emulated {

template <class T, int kThreads>
class BlockReduce {
 public:
  struct TempStorage {
    T values[kThreads];
  };
  explicit BlockReduce(TempStorage& storage) : storage_(storage) {}

  T Sum(T value) {  // NOLINT(readability-identifier-naming)
    storage_.values[threadIdx.x] = value;
    __syncthreads();
    if (threadIdx.x != 0) return std::numeric_limits<T>::quiet_NaN();
    return std::reduce(storage_.values, storage_.values + kThreads);
  }

 private:
  TempStorage& storage_;
};

}  // namespace emulated
}  // namespace cub
