// A file that appears whole or not at all.
#pragma once

#include <filesystem>
#include <string_view>

namespace robin {

/// Writes to PATH.partial, which `commit` renames to PATH. Until then an older PATH is untouched.
/// A device or a pipe is written directly.
class AtomicFile {
 public:
  /// Throws InvalidInput if the place is not writable.
  explicit AtomicFile(std::filesystem::path path);
  ~AtomicFile();
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;

  int descriptor() const { return descriptor_; }
  void write(std::string_view bytes);
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  std::filesystem::path partial_;  // empty if there is nothing to rename or to remove
  int descriptor_ = -1;
};

template <class T>
std::string_view bytes_of(const T* data, std::size_t count) {
  return {reinterpret_cast<const char*>(data), count * sizeof(T)};
}

}  // namespace robin
