#include "kernels/cpu/host.hpp"

#include <omp.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <optional>

#include "robin/errors.hpp"

namespace robin::cpu {
namespace {

namespace fs = std::filesystem;

/// The number after `key` at the start of a line. Empty if there is none, as for "max".
std::optional<Index> read_number(const fs::path& file, const std::string& key = "") {
  std::ifstream in(file);
  for (std::string line; std::getline(in, line);) {
    if (!line.starts_with(key)) continue;
    const char* start = line.c_str() + key.size();
    char* end = nullptr;
    const Index value = std::strtoll(start, &end, 10);
    if (end != start) return value;
  }
  return std::nullopt;
}

/// The least room in a control group and its ancestors. File cache can be dropped, so it is free.
Index room_in_group(const fs::path& mount, fs::path group, bool version2, Index room) {
  for (;; group = group.parent_path()) {
    const fs::path folder = mount / group.relative_path();
    if (const auto limit =
            read_number(folder / (version2 ? "memory.max" : "memory.limit_in_bytes"))) {
      const auto used =
          read_number(folder / (version2 ? "memory.current" : "memory.usage_in_bytes"));
      Index cache = 0;
      for (const std::string kind : {"inactive_file ", "active_file "}) {
        cache += read_number(folder / "memory.stat", version2 ? kind : "total_" + kind).value_or(0);
      }
      room = std::min(room, *limit - std::max<Index>(0, used.value_or(0) - cache));
    }
    if (!group.has_relative_path()) return room;
  }
}

}  // namespace

std::string processor_name() {
  std::ifstream in("/proc/cpuinfo");
  for (std::string line; std::getline(in, line);) {
    const std::size_t colon = line.find(": ");
    if (line.starts_with("model name") && colon != std::string::npos) return line.substr(colon + 2);
  }
  return "unknown processor";
}

int threads_or_default(int threads) { return threads > 0 ? threads : omp_get_max_threads(); }

Index available_memory(const fs::path& root) {
  const Index physical = Index{sysconf(_SC_PHYS_PAGES)} * sysconf(_SC_PAGESIZE);
  Index room = 1024 * read_number(root / "proc/meminfo", "MemAvailable:").value_or(physical / 1024);

  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const fs::path group = line.substr(line.find(':', line.find(':') + 1) + 1);
    if (line.starts_with("0::")) {
      room = room_in_group(root / "sys/fs/cgroup", group, true, room);
    } else if (line.find(":memory:") != std::string::npos) {
      room = room_in_group(root / "sys/fs/cgroup/memory", group, false, room);
    }
  }
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    const Index mapped = 1024 * read_number(root / "proc/self/status", "VmSize:").value_or(0);
    room = std::min(room, static_cast<Index>(limit.rlim_cur) - mapped);
  }
  return std::max<Index>(room, 0);
}

Index peak_memory() { return 1024 * read_number("/proc/self/status", "VmHWM:").value_or(0); }

std::shared_ptr<double> allocate_doubles(Index count) {
  constexpr std::size_t kHugePage = 2 << 20;
  const std::size_t bytes = divide_up<std::size_t>(count * sizeof(double), 64) * 64;
  if (bytes < kHugePage) {
    if (void* memory = std::aligned_alloc(64, bytes)) {
      return {static_cast<double*>(std::memset(memory, 0, bytes)), std::free};
    }
  } else if (void* memory =
                 mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
             memory != MAP_FAILED) {
    madvise(memory, bytes, MADV_HUGEPAGE);  // the step reads dozens of distant rows at once
    return {static_cast<double*>(memory), [bytes](double* data) { munmap(data, bytes); }};
  }
  throw OutOfMemory("the system refused " + std::to_string(bytes >> 20) +
                    " MiB of memory; lower --max-memory, or take a smaller N");
}

}  // namespace robin::cpu
