// A progress bar with the time left.
#pragma once

#include <chrono>
#include <ostream>

namespace robin::cli {

class ProgressBar {
 public:
  /// Draws nothing if `terminal` is null.
  explicit ProgressBar(std::ostream* terminal) : terminal_(terminal) {}
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  void update(double fraction);

 private:
  using Clock = std::chrono::steady_clock;

  std::ostream* terminal_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point drawn_ = start_;
};

}  // namespace robin::cli
