// A TOML job file, whose keys are the names of the flags.
#pragma once

#include <filesystem>

#include "front/settings.hpp"

namespace robin::front {

/// Adds the file's values where `settings` has none under any name. A key that is no option of a
/// scan is an error that names its line.
void read_job_file(const std::filesystem::path& path, Settings& settings);

}  // namespace robin::front
