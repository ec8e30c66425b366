// The back end on threads and SIMD.
#pragma once

#include "kernels/backend.hpp"

namespace robin::cpu {

/// The length of the rows that the step runs best with.
int best_columns();

/// With `threads` = 0, as many as `threads_or_default` gives.
std::unique_ptr<Backend> make_backend(int threads = 0);

}  // namespace robin::cpu
