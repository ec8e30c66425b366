// The parts of a CUDA toolkit that the node has, and that are too large to bring along.
#pragma once

#include <optional>
#include <string>

namespace robin::bench {

/// A handle for dlsym, or null. It looks where the loader does, in the toolkit's usual places, and
/// in Python's `nvidia` packages.
void* open_cuda_library(const std::string& name);

/// On the PATH, or in those places.
std::optional<std::string> find_cuda_program(const std::string& name);

}  // namespace robin::bench
