// Notices a launch in which several tasks would each do the whole job.
#pragma once

#include <string>

#include "cli/context.hpp"

namespace robin::cli {

/// How many tasks a launcher says that it has started.
struct LaunchedTasks {
  int count = 1;
  std::string variable{};  // that says so
};

/// From the environment of this process.
LaunchedTasks launched_tasks();

/// For a program without MPI. That is only a warning, since each task may have arguments of its
/// own.
void warn_of_repeated_work(Context& context);

/// For a program with MPI. Throws InvalidInput if that has joined fewer ranks than were launched.
void require_whole_world(const LaunchedTasks& tasks, int ranks, const std::string& library);

}  // namespace robin::cli
