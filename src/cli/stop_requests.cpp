#include "cli/stop_requests.hpp"

#include <atomic>

namespace robin::cli {
namespace {

std::atomic<bool> signalled = false;

// A second signal changes nothing: schedulers often send two, and a save must not be cut short.
void on_signal(int /*signal*/) { signalled = true; }

}  // namespace

StopRequests::StopRequests(const front::Settings& settings, Options& options)
    : limit_(settings.get("time-limit", parse_duration)),
      before_term_(std::signal(SIGTERM, on_signal)),
      before_int_(std::signal(SIGINT, on_signal)) {
  options.cancelled = [this] { return pending(); };
}

StopRequests::~StopRequests() {
  std::signal(SIGTERM, before_term_);
  std::signal(SIGINT, before_int_);
  signalled = false;
}

bool StopRequests::pending() const {
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
  return signalled || (limit_ && elapsed.count() >= *limit_);
}

}  // namespace robin::cli
