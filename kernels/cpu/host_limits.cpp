#include "kernels/cpu/host_limits.hpp"

#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cctype>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <optional>

#include "robin/errors.hpp"

namespace robin::cpu {
namespace {

namespace fs = std::filesystem;

/// What follows `key` at the start of a line.
std::string read_value(const fs::path& file, const std::string& key) {
  std::ifstream in(file);
  for (std::string line; std::getline(in, line);) {
    if (line.starts_with(key)) return line.substr(key.size());
  }
  return "";
}

/// Empty if there is none, as for "max".
std::optional<Index> read_number(const fs::path& file, const std::string& key = "") {
  const std::string text = read_value(file, key);
  char* end = nullptr;
  const Index value = std::strtoll(text.c_str(), &end, 10);
  return end != text.c_str() ? std::optional(value) : std::nullopt;
}

/// Calls visit(folder, version2) for each control group of this controller that holds the process,
/// ancestors included.
template <class Visit>
void for_each_group(const fs::path& root, const std::string& controller, Visit visit) {
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::size_t first = line.find(':');
    const std::size_t second = line.find(':', first + 1);
    const std::string controllers = line.substr(first + 1, second - first - 1);
    const bool version2 = controllers.empty();
    if (!version2 && ("," + controllers + ",").find("," + controller + ",") == std::string::npos)
      continue;
    for (fs::path group = line.substr(second + 1);; group = group.parent_path()) {
      visit(root / "sys/fs/cgroup" / (version2 ? "" : controller) / group.relative_path(),
            version2);
      if (!group.has_relative_path()) break;
    }
  }
}

/// File cache can be dropped, so it is free.
std::optional<Index> room_in_group(const fs::path& folder, bool version2) {
  const auto limit = read_number(folder / (version2 ? "memory.max" : "memory.limit_in_bytes"));
  if (!limit) return std::nullopt;
  const auto used = read_number(folder / (version2 ? "memory.current" : "memory.usage_in_bytes"));
  Index cache = 0;
  for (const std::string kind : {"inactive_file ", "active_file "}) {
    cache += read_number(folder / "memory.stat", version2 ? kind : "total_" + kind).value_or(0);
  }
  return *limit - std::max<Index>(0, used.value_or(0) - cache);
}

int within_quota(int cores) {
  static const std::optional<int> quota = cpu_quota();
  return std::min(cores, quota.value_or(cores));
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

int threads_or_default(int threads) {
  if (threads > 0) return threads;
  constexpr int kMostCores = 1 << 13;  // in a Linux kernel
  // Job scripts set this for every threaded program.
  if (const char* chosen = std::getenv("OMP_NUM_THREADS");
      chosen != nullptr && std::atoi(chosen) > 0)
    return std::min(std::atoi(chosen), kMostCores);
  cpu_set_t mask[kMostCores / CPU_SETSIZE] = {};
  sched_getaffinity(0, sizeof mask, mask);
  return within_quota(std::max(1, CPU_COUNT_S(sizeof mask, mask)));
}

std::optional<int> cpu_quota(const fs::path& root) {
  std::optional<int> cores;
  for_each_group(root, "cpu", [&](const fs::path& folder, bool version2) {
    Index quota = 0;  // "max" and −1 are no limit
    Index period = 0;
    if (version2) {
      std::ifstream(folder / "cpu.max") >> quota >> period;
    } else {
      quota = read_number(folder / "cpu.cfs_quota_us").value_or(0);
      period = read_number(folder / "cpu.cfs_period_us").value_or(0);
    }
    if (quota <= 0 || period <= 0) return;
    cores = static_cast<int>(std::min<Index>(divide_up(quota, period), cores.value_or(1 << 20)));
  });
  return cores;
}

int cores_of_launcher(const fs::path& root) {
  const auto status_of = [&](std::optional<Index> process) {
    return root / "proc" / std::to_string(process.value_or(0)) / "status";
  };
  const auto launcher = read_number(status_of(getpgrp()), "PPid:");
  int cores = 0;
  for (const char digit : read_value(status_of(launcher), "Cpus_allowed:")) {
    if (std::isxdigit(digit) != 0)
      cores += std::popcount(std::stoul(std::string(1, digit), nullptr, 16));
  }
  const auto online = static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN));
  return within_quota(cores > 0 ? std::min(cores, online) : online);
}

Index available_memory(const fs::path& root) {
  const Index physical = Index{sysconf(_SC_PHYS_PAGES)} * sysconf(_SC_PAGESIZE);
  Index room = 1024 * read_number(root / "proc/meminfo", "MemAvailable:").value_or(physical / 1024);

  for_each_group(root, "memory", [&](const fs::path& folder, bool version2) {
    room = std::min(room, room_in_group(folder, version2).value_or(room));
  });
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
  throw OutOfMemory("max-memory",
                    "the system refused " + std::to_string(bytes >> 20) + " MiB of memory",
                    "lower " + mention("max-memory") + ", or take a smaller N");
}

}  // namespace robin::cpu
