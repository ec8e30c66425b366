// What this machine offers, and memory from it.
#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "kernels/word.hpp"

namespace robin::cpu {

std::string processor_name();

/// For 0, the threads that OpenMP would use: the affinity mask, or OMP_NUM_THREADS.
int threads_or_default(int threads);

/// The bytes that this process could still take: the least of what the system has available and
/// what its control groups and its address-space limit leave. `root` holds proc/ and sys/.
Index available_memory(const std::filesystem::path& root = "/");

/// The most memory that this process has held, in bytes.
Index peak_memory();

/// Zeroed, aligned to 64 bytes, and in huge pages if large. Pages are taken when first written.
std::shared_ptr<double> allocate_doubles(Index count);

}  // namespace robin::cpu
