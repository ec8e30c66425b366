#include "cli/stop_requests.hpp"

#include <atomic>

namespace robin::cli {
namespace {

std::atomic<bool> signalled = false;

// A second signal changes nothing: schedulers often send two, and a save must not be cut short.
void on_signal(int /*signal*/) { signalled = true; }

}  // namespace

StopRequests::StopRequests(const front::Settings& settings, Options& options)
    : limit_(settings.get("time-limit", parse_duration)) {
  for (std::size_t i = 0; i < before_.size(); ++i)
    before_[i] = handle_unless_ignored(kStopSignals[i].number, on_signal);
  options.cancelled = [this] { return pending(); };
}

StopRequests::~StopRequests() {
  for (std::size_t i = 0; i < before_.size(); ++i) std::signal(kStopSignals[i].number, before_[i]);
  signalled = false;
}

bool StopRequests::pending() const {
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
  return signalled || (limit_ && elapsed.count() >= *limit_);
}

}  // namespace robin::cli
