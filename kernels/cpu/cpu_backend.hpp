// The back end on OpenMP threads and SIMD.
#pragma once

#include "kernels/backend.hpp"

namespace robin::cpu {

inline constexpr int kBestColumns = 2048;

/// With `threads` = 0, as many as OpenMP offers.
std::unique_ptr<Backend> make_backend(int threads = 0);

}  // namespace robin::cpu
