// Keeps two processes from working on one file.
#pragma once

#include <filesystem>

namespace robin {

/// Locks FILE.lock, since the file itself is replaced at each save. The lock ends with its process,
/// so one that a killed process has left is no obstacle.
class FileLock {
 public:
  explicit FileLock(const std::filesystem::path& file);
  ~FileLock();
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;

  /// Also false on a file system that has no locks.
  bool is_held_by_another() const { return is_held_by_another_; }

 private:
  std::filesystem::path path_;
  int descriptor_ = -1;
  bool is_held_by_another_ = false;
};

}  // namespace robin
