#include "io/file_kind.hpp"

#include <fstream>
#include <string>

namespace robin {
namespace {

/// Padded with zeros.
std::string first_bytes(const std::filesystem::path& path) {
  std::string bytes(100, '\0');
  std::error_code ignored;
  if (std::filesystem::is_regular_file(path, ignored))
    std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes));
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
