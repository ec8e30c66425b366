#include "io/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "robin/errors.hpp"

namespace robin {

AtomicFile::AtomicFile(std::filesystem::path path) : path_(std::move(path)) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const bool special =
      path_.empty() || (fs::exists(path_, ignored) && !fs::is_regular_file(path_, ignored));
  if (!special && fs::is_symlink(path_, ignored)) path_ = fs::weakly_canonical(path_, ignored);
  if (!special) partial_ = path_.string() + ".partial";
  descriptor_ = open((special ? path_ : partial_).c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor_ < 0) {
    throw InvalidInput(
        fmt::format("cannot write {}: {}; name a file in a folder that you can write to",
                    path_.string(), std::strerror(errno)));
  }
  // Some cluster file systems have no locks at all, which is no reason to refuse.
  const bool busy = !special && flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  if (busy || (!special && ftruncate(descriptor_, 0) != 0)) {
    close(descriptor_);
    throw Error(
        fmt::format("another process is writing {}; give each its own file", path_.string()));
  }
}

AtomicFile::~AtomicFile() {
  if (!partial_.empty()) unlink(partial_.c_str());
  close(descriptor_);
}

void AtomicFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) bytes.remove_prefix(written);
  }
}

void AtomicFile::commit() {
  if (partial_.empty()) return;
  if (fsync(descriptor_) != 0 || rename(partial_.c_str(), path_.c_str()) != 0) fail();
  partial_.clear();
  const int folder =
      open(std::filesystem::absolute(path_).parent_path().c_str(), O_RDONLY | O_CLOEXEC);
  if (folder < 0) return;
  fsync(folder);  // so that the new name outlasts a power cut
  close(folder);
}

void AtomicFile::fail() const {
  throw Error(fmt::format(
      "cannot write {}: {}. Any earlier version is intact; make room on the disk and run again",
      path_.string(), std::strerror(errno)));
}

}  // namespace robin
