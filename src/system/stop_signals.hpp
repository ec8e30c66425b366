// The signals by which a user, a terminal or a scheduler asks a job to stop.
#pragma once

#include <array>
#include <csignal>

namespace robin {

struct StopSignal {
  int number;
  const char* name;
};

inline constexpr std::array<StopSignal, 6> kStopSignals{{{SIGINT, "SIGINT"},
                                                         {SIGTERM, "SIGTERM"},
                                                         {SIGHUP, "SIGHUP"},
                                                         {SIGUSR1, "SIGUSR1"},
                                                         {SIGUSR2, "SIGUSR2"},
                                                         {SIGXCPU, "SIGXCPU"}}};

using SignalHandler = void (*)(int);

/// Leaves a signal alone that was set to be ignored, as nohup sets SIGHUP. Returns the old handler.
inline SignalHandler handle_unless_ignored(int signal, SignalHandler handler) {
  struct sigaction now {};
  sigaction(signal, nullptr, &now);
  return now.sa_handler == SIG_IGN ? SIG_IGN : std::signal(signal, handler);
}

}  // namespace robin
