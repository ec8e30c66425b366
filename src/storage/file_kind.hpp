// Telling the files that hold saved work from all others, by their first bytes.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>

namespace robin {

inline constexpr std::string_view kCheckpointMagic = "ROBINCKP";
inline constexpr std::int64_t kStoreApplicationId = 0x524f424e;  // "ROBN"

enum class FileKind { kOther, kStore, kCheckpoint };

FileKind kind_of(const std::filesystem::path& path);

/// The version of a store, or 0 for any other file. It is read as plain bytes, since merely
/// opening another program's database can change it.
std::int64_t store_version(const std::filesystem::path& path);

}  // namespace robin
