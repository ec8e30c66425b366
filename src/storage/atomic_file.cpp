#include "storage/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <optional>

#include "robin/errors.hpp"
#include "system/stop_signals.hpp"

namespace robin {
namespace {

namespace fs = std::filesystem;

/// The drafts that have names, for the signal handler. No command has more outputs.
std::array<std::atomic<const char*>, 8> named_drafts;

void replace_draft(const char* old_name, const char* new_name) {
  for (std::atomic<const char*>& slot : named_drafts) {
    const char* expected = old_name;
    if (slot.compare_exchange_strong(expected, new_name)) return;
  }
}

void remove_drafts_and_die(int signal) {
  for (const std::atomic<const char*>& slot : named_drafts) {
    if (const char* name = slot) unlink(name);
  }
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

/// Follows symbolic links, even to a file that is yet to be, but not into an open descriptor.
fs::path destination_of(const fs::path& name) {
  std::error_code ignored;
  if (name == "-") return fs::canonical("/proc/self/fd", ignored) / "1";
  fs::path path = fs::absolute(name, ignored);
  for (int links = 0; links < 40; ++links) {
    path = fs::weakly_canonical(path.parent_path(), ignored) / path.filename();
    if (!fs::is_symlink(path, ignored) ||
        fs::equivalent(path.parent_path(), "/proc/self/fd", ignored))
      break;
    path = path.parent_path() / fs::read_symlink(path, ignored);
  }
  return path;
}

/// Opening such a name afresh would lose the place in the file, and the mode that >> sets.
std::optional<int> own_descriptor(const fs::path& name) {
  if (name == "-") return STDOUT_FILENO;
  std::error_code ignored;
  const fs::path path = destination_of(name);
  if (!fs::is_symlink(path, ignored) ||
      !fs::equivalent(path.parent_path(), "/proc/self/fd", ignored))
    return std::nullopt;
  return std::stoi(path.filename());
}

}  // namespace

bool is_stream(const fs::path& path) {
  std::error_code ignored;
  return own_descriptor(path) || fs::is_other(path, ignored);
}

bool is_same_output(const fs::path& one, const fs::path& other) {
  return destination_of(one) == destination_of(other) && destination_of(one) != "/dev/null";
}

void remove_drafts_on_signals() {
  for (const StopSignal signal : kStopSignals)
    handle_unless_ignored(signal.number, remove_drafts_and_die);
  handle_unless_ignored(SIGPIPE, remove_drafts_and_die);
}

AtomicFile::AtomicFile(fs::path path, FileKind kind) : path_(std::move(path)), kind_(kind) {
  std::error_code ignored;
  if (const auto descriptor = own_descriptor(path_)) {
    descriptor_ = fcntl(*descriptor, F_DUPFD_CLOEXEC, 0);
  } else if (path_.empty() || is_stream(path_) || fs::is_directory(path_, ignored)) {
    descriptor_ = open(path_.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    check_replaceable();
    if (fs::is_symlink(path_, ignored)) path_ = destination_of(path_);
    if (access(path_.c_str(), W_OK) == 0 || errno == ENOENT) open_draft();
  }
  if (descriptor_ < 0) {
    throw InvalidInput(fmt::format("cannot write {}: {}", path_.string(), std::strerror(errno)),
                       "name a file in a folder that you can write to");
  }
}

// A draft without a name cannot be left behind, however the program ends.
void AtomicFile::open_draft() {
  draft_ = path_.string() + ".partial";
  descriptor_ =
      open(fs::absolute(path_).parent_path().c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666);
  if (descriptor_ >= 0 && access("/proc/self/fd", X_OK) == 0) return;
  if (descriptor_ >= 0) close(descriptor_);
  descriptor_ = open(draft_.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor_ < 0) return;
  // Some cluster file systems have no locks at all, which is no reason to refuse.
  const bool busy = flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  if (busy || ftruncate(descriptor_, 0) != 0) {
    close(descriptor_);
    throw Error(fmt::format("another process is writing {}", path_.string()),
                "give each its own file");
  }
  named_ = true;
  replace_draft(nullptr, draft_.c_str());
}

void AtomicFile::check_replaceable() const {
  const FileKind found = kind_of(path_);
  if (found == FileKind::kOther || found == kind_) return;
  throw InvalidInput(
      fmt::format("{} is a {}, and was left as it is", path_.string(),
                  found == FileKind::kStore ? "scan store" : "checkpoint"),
      fmt::format(
          "name another file for this output{}",
          found == FileKind::kStore ? ", or use `robin-gpu scan` to add to the store" : ""));
}

AtomicFile::~AtomicFile() {
  if (named_) unlink(draft_.c_str());
  replace_draft(draft_.c_str(), nullptr);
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
  if (draft_.empty()) return;
  check_replaceable();  // again, since a long solve lies between
  if (struct stat old{}; stat(path_.c_str(), &old) == 0) fchmod(descriptor_, old.st_mode & 0777);
  if (fsync(descriptor_) != 0) fail();
  if (!named_) {
    const std::string self = fmt::format("/proc/self/fd/{}", descriptor_);
    unlink(draft_.c_str());
    replace_draft(nullptr, draft_.c_str());
    named_ = linkat(AT_FDCWD, self.c_str(), AT_FDCWD, draft_.c_str(), AT_SYMLINK_FOLLOW) == 0;
  }
  if (!named_ || rename(draft_.c_str(), path_.c_str()) != 0) fail();
  named_ = false;
  const int folder = open(fs::absolute(path_).parent_path().c_str(), O_RDONLY | O_CLOEXEC);
  if (folder < 0) return;
  fsync(folder);  // so that the new name outlasts a power cut
  close(folder);
}

void AtomicFile::fail() const {
  throw WriteFailure(fmt::format("cannot write {}: {}", path_.string(), std::strerror(errno)),
                     draft_.empty()
                         ? "check where it leads, and run again"
                         : "any earlier version is intact, so make room on the disk and run again");
}

}  // namespace robin
