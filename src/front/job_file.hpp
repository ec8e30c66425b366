// A TOML job file, whose keys are the names of the flags.
#pragma once

#include <filesystem>

#include "front/settings.hpp"

namespace robin::front {

/// Adds the file's values where `settings` has none under any name. A key outside `known` is an
/// error that names its line. UTF-8, UTF-16 and UTF-32 are read, with or without a byte-order mark.
void read_job_file(const std::filesystem::path& path, const std::vector<std::string>& known,
                   Settings& settings);

}  // namespace robin::front
