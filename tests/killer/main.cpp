// A library to preload, which kills its process in the midst of saving. KILL_AT_WRITE counts, from
// 0, the writes to files in the current folder whose names end in KILL_FOR_FILE.
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <string>

namespace {

void count_write(int descriptor) {
  static std::atomic<int> left = std::atoi(std::getenv("KILL_AT_WRITE"));
  std::error_code ignored;
  const auto file =
      std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(descriptor), ignored);
  const std::string name = file.filename();
  const std::string wanted = std::getenv("KILL_FOR_FILE");
  if (descriptor > STDERR_FILENO && file.parent_path() == std::filesystem::current_path() &&
      name.ends_with(wanted) && left-- == 0)
    std::raise(SIGKILL);
}

}  // namespace

extern "C" ssize_t write(int descriptor, const void* bytes, size_t count) {
  count_write(descriptor);
  return syscall(SYS_write, descriptor, bytes, count);
}

extern "C" ssize_t pwrite64(int descriptor, const void* bytes, size_t count, off64_t offset) {
  count_write(descriptor);
  return syscall(SYS_pwrite64, descriptor, bytes, count, offset);
}

extern "C" ssize_t pwrite(int descriptor, const void* bytes, size_t count, off_t offset) {
  return pwrite64(descriptor, bytes, count, offset);
}
