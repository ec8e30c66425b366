#pragma once

#include <cuda_runtime.h>

namespace thrust {
inline namespace emulated {
namespace cuda {

struct Policy {
  Policy on(cudaStream_t /*stream*/) const { return *this; }
};
inline constexpr Policy par_nosync;  // NOLINT(readability-identifier-naming)

}  // namespace cuda
}  // namespace emulated
}  // namespace thrust
