// The part of an iteration that faces outwards: progress, cancellation, checkpoints and the trace.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "robin/errors.hpp"
#include "solver/problem.hpp"

namespace robin {

template <class... Arguments>
void trace(const Problem& problem, fmt::format_string<Arguments...> format,
           Arguments&&... arguments) {
  if (problem.observers.trace)
    problem.observers.trace(fmt::format(format, std::forward<Arguments>(arguments)...));
}

inline std::optional<Stage> saved_stage(const Problem& problem) {
  const auto saved = problem.observers.checkpoint != nullptr ? problem.observers.checkpoint->saved()
                                                             : std::nullopt;
  return saved ? std::optional(saved->stage) : std::nullopt;
}

/// For work of which nothing can be saved.
inline bool should_abandon(const std::function<bool()>& cancelled, Checkpoint* checkpoint) {
  if (checkpoint == nullptr) return cancelled && cancelled();
  return !checkpoint->is_young() && cancelled && cancelled() && !checkpoint->may_overrun();
}

[[noreturn]] inline void throw_stopped() {
  throw Cancelled("the solve was stopped before it had converged");
}

template <class State>
class Supervisor {
 public:
  Supervisor(const Problem& problem, Stage stage, State& state, VectorSet room)
      : problem_(problem), stage_(stage), state_(state), room_(room) {}

  /// Returns whether there was a saved state to go on from.
  bool resume() {
    if (saved_stage(problem_) != stage_) return false;
    Archive archive(problem_.observers.checkpoint->restore(*problem_.backend, room_));
    state_.fields(archive);
    unsaved_ = false;
    trace(problem_, "goes on from the checkpoint");
    return true;
  }

  /// Call wherever the state and the first `live` vectors are consistent, or become so by
  /// `prepare`. A stop waits until there is something new to save, so that repeated short runs get
  /// somewhere.
  void poll(int live, const std::function<void()>& prepare = {}) {
    Checkpoint* checkpoint = problem_.observers.checkpoint;
    if (checkpoint != nullptr && !advanced_ && checkpoint->is_young()) return;
    const bool stop = problem_.observers.cancelled && problem_.observers.cancelled();
    if (checkpoint != nullptr && stop && !advanced_ && !unsaved_ && checkpoint->may_overrun())
      return;
    if (checkpoint != nullptr && unsaved_ && (stop || checkpoint->is_due())) {
      if (prepare) prepare();
      Archive archive;
      state_.fields(archive);
      unsaved_ = !checkpoint->save({stage_, problem_.room.count}, archive.numbers(),
                                   *problem_.backend, room_.first(live), stop);
    }
    if (stop) throw_stopped();
  }

  void finished_iteration() { advanced_ = unsaved_ = true; }

  /// Residuals fall geometrically, from about 1 to `target`.
  void report(double residual, double target) {
    done_ = std::max(done_, std::clamp(std::log(residual) / std::log(target), 0.0, 1.0));
    if (problem_.observers.progress) problem_.observers.progress(done_);
  }

 private:
  const Problem& problem_;
  Stage stage_;
  State& state_;
  VectorSet room_;
  bool advanced_ = false;
  bool unsaved_ = true;
  double done_ = 0;
};

}  // namespace robin
