// The signals that stop a job, and --time-limit, as a question that a solver can ask.
#pragma once

#include <chrono>

#include "front/settings.hpp"
#include "robin/types.hpp"
#include "system/stop_signals.hpp"

namespace robin::cli {

/// Catches those signals for as long as it lives.
class StopRequests {
 public:
  /// Makes them cancel the job that has these options.
  StopRequests(const front::Settings& settings, Options& options);
  ~StopRequests();
  StopRequests(const StopRequests&) = delete;
  StopRequests& operator=(const StopRequests&) = delete;

  /// As in `Checkpointing`: for the time limit and for the warnings of a scheduler.
  static bool may_overrun();

 private:
  bool pending() const;

  std::optional<double> limit_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::array<SignalHandler, kStopSignals.size()> before_{};
};

}  // namespace robin::cli
