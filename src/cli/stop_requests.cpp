#include "cli/stop_requests.hpp"

#include <atomic>

namespace robin::cli {
namespace {

std::atomic<bool> signalled = false;
std::atomic<bool> is_told_to_end = false;  // and not merely warned by a scheduler

// A second signal changes nothing: schedulers often send two, and a save must not be cut short.
void on_signal(int signal) {
  if (signal == SIGINT || signal == SIGTERM || signal == SIGHUP) is_told_to_end = true;
  signalled = true;
}

}  // namespace

StopRequests::StopRequests(const front::Settings& settings, Options& options)
    : limit_(settings.get("time-limit", parse_duration)) {
  for (std::size_t i = 0; i < before_.size(); ++i)
    before_[i] = handle_unless_ignored(kStopSignals[i].number, on_signal);
  options.cancelled = [this] { return pending(); };
}

StopRequests::~StopRequests() {
  for (std::size_t i = 0; i < before_.size(); ++i) std::signal(kStopSignals[i].number, before_[i]);
  signalled = is_told_to_end = false;
}

bool StopRequests::may_overrun() { return !is_told_to_end; }

bool StopRequests::pending() const {
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
  return signalled || (limit_ && elapsed.count() >= *limit_);
}

}  // namespace robin::cli
