// Other programs, run without a shell.
#pragma once

#include <sys/types.h>

#include <cstdio>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace robin {

/// A file without a name, for a program's output.
class ScratchFile {
 public:
  ScratchFile();

  int descriptor() const { return fileno(file_.get()); }
  std::string contents() const;

 private:
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

/// Descriptors; -1 leaves a stream as it is.
struct Streams {
  int in = -1;
  int out = -1;
  int err = -1;
};

class Process {
 public:
  /// Throws Error if the program is not on the PATH. With a group of its own, `signal` also reaches
  /// whatever the program starts, and the terminal's signals reach none of them.
  Process(std::vector<std::string> command, Streams streams, bool has_own_group = false);
  /// Kills the program if it has not been waited for.
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  void signal(int number) const;
  /// The exit status, or 128 plus the signal that ended it.
  int wait();
  /// The same; but if `should_end` comes true first, it kills the program and returns nothing.
  std::optional<int> wait_until(const std::function<bool()>& should_end);

 private:
  pid_t id_ = 0;
  bool has_own_group_;
};

/// What the program prints when it is fed `input`; empty if it fails. No file is involved, so a
/// full disk cannot cut it short.
std::optional<std::string> filter_through(std::vector<std::string> command,
                                          const std::string& input);

}  // namespace robin
