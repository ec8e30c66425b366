// The names of the options that several jobs share.
#pragma once

#include <string>
#include <vector>

namespace robin::front {

/// Each of these is a list of names, with a space after every one.
std::string sector_keys();
inline constexpr const char* kComputingKeys =
    "tol precision seed backend device threads max-memory time-limit dry-run verbose ";
inline constexpr const char* kOutputKeys = "format out quiet ";

std::vector<std::string> keys_in(const std::string& list);

/// The options of a scan, which are also the keys of its job file.
std::vector<std::string> scan_keys();

}  // namespace robin::front
