#include "system/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <csignal>
#include <thread>

#include "robin/errors.hpp"

namespace robin {
namespace {

using Stream = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

/// The end to read, and the end to write.
std::pair<Stream, Stream> make_pipe() {
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0) throw Error("cannot open a pipe", "too many files are open");
  return {Stream(fdopen(ends[0], "r"), std::fclose), Stream(fdopen(ends[1], "w"), std::fclose)};
}

int exit_status(int of_waitpid) {
  return WIFEXITED(of_waitpid) ? WEXITSTATUS(of_waitpid) : 128 + WTERMSIG(of_waitpid);
}

}  // namespace

ScratchFile::ScratchFile() : file_(std::tmpfile(), std::fclose) {
  if (!file_) throw Error("cannot write a temporary file", "make room in the temporary folder");
}

std::string ScratchFile::contents() const {
  std::string text;
  char piece[4096];
  for (ssize_t count; (count = pread(descriptor(), piece, sizeof piece, std::ssize(text))) > 0;)
    text.append(piece, count);
  return text;
}

Process::Process(std::vector<std::string> command, Streams streams, bool has_own_group)
    : has_own_group_(has_own_group) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  int target = 0;
  for (const int source : {streams.in, streams.out, streams.err}) {
    if (source >= 0) posix_spawn_file_actions_adddup2(&actions, source, target);
    ++target;
  }
  std::vector<char*> words(command.size() + 1);
  for (std::size_t i = 0; i < command.size(); ++i) words[i] = command[i].data();
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  if (has_own_group) posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  const int failure = posix_spawnp(&id_, words[0], &actions, &attributes, words.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (failure != 0) throw Error("cannot start " + command[0], "install it, and put it on the PATH");
}

Process::~Process() {
  if (id_ == 0) return;
  signal(SIGKILL);
  wait();
}

void Process::signal(int number) const {
  if (id_ != 0) kill(has_own_group_ ? -id_ : id_, number);
}

int Process::wait() {
  int status = 0;
  while (waitpid(id_, &status, 0) < 0 && errno == EINTR) continue;
  id_ = 0;
  return exit_status(status);
}

std::optional<int> Process::wait_until(const std::function<bool()>& should_end) {
  constexpr std::chrono::milliseconds kBetweenLooks(5);
  // A program that is stuck within a driver may never die, and is then left behind.
  constexpr std::chrono::seconds kTimeToDie(1);
  int status = 0;
  const auto ends_before = [&](const std::function<bool()>& is_late) {
    while (waitpid(id_, &status, WNOHANG) == 0) {
      if (is_late()) return false;
      std::this_thread::sleep_for(kBetweenLooks);
    }
    return true;
  };
  const bool has_ended = ends_before(should_end);
  if (!has_ended) {
    signal(SIGKILL);
    const auto last = std::chrono::steady_clock::now() + kTimeToDie;
    ends_before([&] { return std::chrono::steady_clock::now() > last; });
  }
  id_ = 0;
  return has_ended ? std::optional(exit_status(status)) : std::nullopt;
}

std::optional<std::string> filter_through(std::vector<std::string> command,
                                          const std::string& input) {
  auto in = make_pipe();
  auto out = make_pipe();
  Process process(std::move(command), {fileno(in.first.get()), fileno(out.second.get())});
  in.first.reset();
  out.second.reset();
  const std::jthread feeder([&] {
    sigset_t broken_pipe;  // the program may end without reading it all
    sigemptyset(&broken_pipe);
    sigaddset(&broken_pipe, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &broken_pipe, nullptr);
    std::fwrite(input.data(), 1, input.size(), in.second.get());
    in.second.reset();
  });
  std::string output;
  char piece[4096];
  while (const std::size_t count = std::fread(piece, 1, sizeof piece, out.first.get()))
    output.append(piece, count);
  return process.wait() == 0 ? std::optional(output) : std::nullopt;
}

}  // namespace robin
