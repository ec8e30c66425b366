// SIGTERM, SIGINT and --time-limit, as a question that a solver can ask.
#pragma once

#include <chrono>
#include <csignal>

#include "front/settings.hpp"
#include "robin/types.hpp"

namespace robin::cli {

/// Catches the two signals for as long as it lives.
class StopRequests {
 public:
  /// Makes them cancel the job that has these options.
  StopRequests(const front::Settings& settings, Options& options);
  ~StopRequests();
  StopRequests(const StopRequests&) = delete;
  StopRequests& operator=(const StopRequests&) = delete;

 private:
  bool pending() const;

  std::optional<double> limit_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  void (*before_term_)(int);
  void (*before_int_)(int);
};

}  // namespace robin::cli
