// SIGTERM, SIGINT and --time-limit, as a question that a solver can ask.
#pragma once

#include <chrono>
#include <csignal>

#include "io/settings.hpp"

namespace robin::cli {

/// Catches the two signals for as long as it lives.
class StopRequests {
 public:
  explicit StopRequests(const Settings& settings);
  ~StopRequests();
  StopRequests(const StopRequests&) = delete;
  StopRequests& operator=(const StopRequests&) = delete;

  bool pending() const;

 private:
  std::optional<double> limit_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  void (*before_term_)(int);
  void (*before_int_)(int);
};

}  // namespace robin::cli
