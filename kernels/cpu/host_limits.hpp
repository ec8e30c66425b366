// What this machine offers, and memory from it.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "kernels/word.hpp"

namespace robin::cpu {

std::string processor_name();

/// For 0: OMP_NUM_THREADS, or else the cores of the affinity mask, as far as the quota goes.
int threads_or_default(int threads);

/// The cores' worth of time that this process's control groups allow, rounded up, if they set a
/// limit. `root` holds proc/ and sys/.
std::optional<int> cpu_quota(const std::filesystem::path& root = "/");

/// The cores that the ranks on this node have between them, whatever this one is bound to: those of
/// their launcher, which starts each in a process group of its own. `root` holds proc/.
int cores_of_launcher(const std::filesystem::path& root = "/");

/// The bytes that this process could still take: the least of what the system has available and
/// what its control groups and its address-space limit leave. `root` holds proc/ and sys/.
Index available_memory(const std::filesystem::path& root = "/");

/// The most memory that this process has held, in bytes.
Index peak_memory();

/// Zeroed, aligned to 64 bytes, and in huge pages if large. Pages are taken when first written.
std::shared_ptr<double> allocate_doubles(Index count);

}  // namespace robin::cpu
