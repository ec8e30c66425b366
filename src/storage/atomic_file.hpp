// The one way in which robin-gpu writes a file: whole or not at all, and never over saved work.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "robin/errors.hpp"
#include "storage/file_kind.hpp"

namespace robin {

/// As on a full disk.
class WriteFailure : public Error {
 public:
  using Error::Error;
};

/// An older file of this name is untouched until `commit`. A stream is written directly.
class AtomicFile {
 public:
  /// Throws InvalidInput if the place is not writable, or holds saved work of another `kind`.
  explicit AtomicFile(std::filesystem::path path, FileKind kind = FileKind::kOther);
  ~AtomicFile();
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;

  void write(std::string_view bytes);
  void commit();

 private:
  void open_draft();
  void check_replaceable() const;
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  FileKind kind_;
  std::string draft_;   // the name that it has just before the commit; empty for a stream
  bool named_ = false;  // whether it has that name now
  int descriptor_ = -1;
};

/// Whether the name is "-", an open descriptor such as /dev/stdout, a pipe or a device.
bool is_stream(const std::filesystem::path& path);

/// Whether output to both names would end up in one place.
bool is_same_output(const std::filesystem::path& one, const std::filesystem::path& other);

/// Where a file system cannot hold a file without a name, drafts have one. This makes the signals
/// that end the program remove them first.
void remove_drafts_on_signals();

template <class T>
std::string_view bytes_of(const T* data, std::size_t count) {
  return {reinterpret_cast<const char*>(data), count * sizeof(T)};
}

}  // namespace robin
