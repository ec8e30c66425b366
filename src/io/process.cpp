#include "io/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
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

Process::Process(std::vector<std::string> command, Streams streams) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  int target = 0;
  for (const int source : {streams.in, streams.out, streams.err}) {
    if (source >= 0) posix_spawn_file_actions_adddup2(&actions, source, target);
    ++target;
  }
  std::vector<char*> words(command.size() + 1);
  for (std::size_t i = 0; i < command.size(); ++i) words[i] = command[i].data();
  const int failure = posix_spawnp(&id_, words[0], &actions, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (failure != 0) throw Error("cannot start " + command[0], "install it, and put it on the PATH");
}

Process::~Process() {
  if (id_ == 0) return;
  signal(SIGKILL);
  wait();
}

void Process::signal(int number) const {
  if (id_ != 0) kill(id_, number);
}

int Process::wait() {
  int status = 0;
  while (waitpid(id_, &status, 0) < 0 && errno == EINTR) continue;
  id_ = 0;
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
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
