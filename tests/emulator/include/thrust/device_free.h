#pragma once

#include <thrust/device_malloc.h>

namespace thrust {
inline namespace emulated {

inline void device_free(device_ptr<double> memory) { cudaFree(memory.get()); }

}  // namespace emulated
}  // namespace thrust
