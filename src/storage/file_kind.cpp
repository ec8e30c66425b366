#include "storage/file_kind.hpp"

#include <sqlite3.h>

#include <fstream>
#include <string>

namespace robin {
namespace {

/// Padded with zeros. They are read through SQLite, which puts off closing a file while this
/// process holds a lock on it; any other close would drop that lock. No statement runs, so nothing
/// changes.
std::string first_bytes(const std::filesystem::path& path) {
  std::string bytes(100, '\0');
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return bytes;
  sqlite3* database = nullptr;
  sqlite3_file* file = nullptr;
  if (sqlite3_open_v2(std::filesystem::absolute(path).c_str(), &database, SQLITE_OPEN_READONLY,
                      nullptr) == SQLITE_OK) {
    sqlite3_file_control(database, "main", SQLITE_FCNTL_FILE_POINTER, &file);
    file->pMethods->xRead(file, bytes.data(), static_cast<int>(bytes.size()), 0);
  } else {  // a path that is too long for SQLite, and so of no open store
    std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes));
  }
  sqlite3_close(database);
  return bytes;
}

}  // namespace

FileKind kind_of(const std::filesystem::path& path) {
  if (first_bytes(path).starts_with(kCheckpointMagic)) return FileKind::kCheckpoint;
  return store_version(path) != 0 ? FileKind::kStore : FileKind::kOther;
}

std::int64_t store_version(const std::filesystem::path& path) {
  const std::string header = first_bytes(path);
  const auto field = [&](int offset) {
    std::int64_t value = 0;
    for (int i = 0; i < 4; ++i)
      value = value * 256 + static_cast<unsigned char>(header[offset + i]);
    return value;
  };
  return header.starts_with("SQLite format 3") && field(68) == kStoreApplicationId ? field(60) : 0;
}

}  // namespace robin
