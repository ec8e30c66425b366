#include "io/process.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>

#include "robin/errors.hpp"

namespace robin {

ScratchFile::ScratchFile(const std::string& contents) : file_(std::tmpfile(), std::fclose) {
  if (!file_ || std::fputs(contents.c_str(), file_.get()) < 0 ||
      std::fseek(file_.get(), 0, SEEK_SET) != 0) {
    throw Error("cannot write a temporary file; make room in the temporary folder");
  }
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
  if (failure != 0)
    throw Error("cannot start " + command[0] + "; install it, and put it on the PATH");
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

}  // namespace robin
