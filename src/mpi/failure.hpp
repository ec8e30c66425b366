// An exception as text, so that it can travel to the rank that speaks.
#pragma once

#include <string>

namespace robin::mpi {

/// Call it in a handler. The first character keeps the type, and so the exit status.
/// Only the command line runs on ranks, so parameters are spelt as its flags.
std::string current_failure();

/// The same failure, with these words before its message.
std::string introduced(const std::string& words, const std::string& failure);

[[noreturn]] void throw_failure(const std::string& failure);

}  // namespace robin::mpi
