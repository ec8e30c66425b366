#include "bench/toolkit.hpp"

#include <dlfcn.h>
#include <glob.h>
#include <unistd.h>

#include <filesystem>
#include <sstream>
#include <vector>

#include "system/process.hpp"

namespace robin::bench {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> folders_in(const std::string& list, char separator) {
  std::vector<fs::path> folders;
  std::istringstream items(list);
  for (std::string item; std::getline(items, item, separator);) {
    if (!item.empty()) folders.emplace_back(item);
  }
  return folders;
}

std::optional<std::string> program_among(const std::vector<fs::path>& folders,
                                         const std::string& name) {
  for (const fs::path& folder : folders) {
    if (access((folder / name).c_str(), X_OK) == 0) return folder / name;
  }
  return std::nullopt;
}

std::optional<std::string> program_on_path(const std::string& name) {
  const char* path = std::getenv("PATH");
  return program_among(folders_in(path != nullptr ? path : "", ':'), name);
}

/// Adds `inner` of each toolkit that may be there. One that the user has named comes first.
void add_toolkit_folders(const char* inner, std::vector<fs::path>& folders) {
  for (const char* variable : {"CUDA_HOME", "CUDA_PATH", "CUDA_ROOT", "CONDA_PREFIX"}) {
    if (const char* root = std::getenv(variable)) folders.push_back(fs::path(root) / inner);
  }
  if (const auto nvcc = program_on_path("nvcc"))
    folders.push_back(fs::canonical(*nvcc).parent_path().parent_path() / inner);
  glob_t usual{};
  glob("{/usr/local,/opt}/cuda*", GLOB_BRACE, nullptr, &usual);
  for (std::size_t i = 0; i < usual.gl_pathc; ++i)
    folders.push_back(fs::path(usual.gl_pathv[i]) / inner);
  globfree(&usual);
}

/// Such as nvidia/cu13/lib for CUDA 13, and nvidia/cusparse/lib for CUDA 12.
std::vector<fs::path> library_folders_of_python() {
  const auto python = program_on_path("python3");
  if (!python) return {};
  const char* script =
      "import glob, sys\n"
      "for place in filter(None, sys.path):\n"
      "    print(*glob.glob(glob.escape(place) + '/nvidia/*/lib'), sep='\\n')\n";
  return folders_in(filter_through({*python, "-c", script}, "").value_or(""), '\n');
}

void* open_among(const std::vector<fs::path>& folders, const std::string& name) {
  for (const fs::path& folder : folders) {
    if (void* library = dlopen((folder / name).c_str(), RTLD_LAZY)) return library;
  }
  return nullptr;
}

}  // namespace

void* open_cuda_library(const std::string& name) {
  std::vector<fs::path> folders{""};
  for (const char* inner : {"lib64", "lib"}) add_toolkit_folders(inner, folders);
  void* library = open_among(folders, name);
  return library != nullptr ? library : open_among(library_folders_of_python(), name);
}

std::optional<std::string> find_cuda_program(const std::string& name) {
  if (auto on_path = program_on_path(name)) return on_path;
  std::vector<fs::path> folders;
  add_toolkit_folders("bin", folders);
  return program_among(folders, name);
}

}  // namespace robin::bench
