// What was built, and with what. The macros come from the build.
#pragma once

namespace robin {

inline constexpr const char* kVersion = ROBIN_VERSION;
inline constexpr const char* kCompiler = ROBIN_COMPILER;

}  // namespace robin
