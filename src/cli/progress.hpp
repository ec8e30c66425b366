// A progress bar with the time left.
#pragma once

#include <chrono>
#include <ostream>

namespace robin::cli {

class ProgressBar {
 public:
  /// Draws nothing if `terminal` is null.
  explicit ProgressBar(std::ostream* terminal) : terminal_(terminal) {}
  ~ProgressBar() { clear(); }
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  void update(double fraction);
  /// Frees its line for other output, until the next update.
  void clear();

 private:
  using Clock = std::chrono::steady_clock;

  std::ostream* terminal_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point drawn_ = start_;
  bool is_shown_ = false;
};

}  // namespace robin::cli
