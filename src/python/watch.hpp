// A job's callbacks while Python's other threads run: progress, messages, and Ctrl-C.
#pragma once

#include <nanobind/nanobind.h>

#include <atomic>
#include <chrono>
#include <exception>
#include <thread>

#include "front/settings.hpp"
#include "robin/types.hpp"

namespace robin::python {

namespace nb = nanobind;

/// How Python spells a parameter: max_memory, or engine="spin".
std::string as_keyword(const Mention& mention);

class Watch {
 public:
  /// `listener` has the methods of `_core.Listener`. The settings may have a time limit.
  Watch(nb::handle listener, const front::Settings& settings, Options& options);
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;

  /// Does the work without the GIL. What a signal handler or the listener raises meanwhile stops
  /// it, and is raised in place of its result.
  template <class Work>
  auto without_gil(Work work) {
    try {
      auto result = [&] {
        const nb::gil_scoped_release release;
        return work();
      }();
      rethrow_raised();
      return result;
    } catch (const Cancelled&) {
      rethrow_raised();
      throw;
    }
  }

  /// Whether Python has raised an exception, as it does for a signal.
  bool has_raised() const { return has_raised_; }

 private:
  using Clock = std::chrono::steady_clock;

  /// Whether some time has passed since `last`, which is then now. Taking the GIL can mean a wait.
  static bool is_due(Clock::time_point& last);
  void with_gil(const std::function<void()>& call);
  void rethrow_raised() const;

  std::thread::id caller_ = std::this_thread::get_id();
  Clock::time_point start_ = Clock::now();
  Clock::time_point polled_;
  Clock::time_point reported_;
  std::exception_ptr raised_;             // guarded by the GIL
  std::atomic<bool> has_raised_ = false;  // for the workers of a scan
};

}  // namespace robin::python
