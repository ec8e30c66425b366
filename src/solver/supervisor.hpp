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
inline bool should_abandon(const std::function<bool()>& cancelled, const Checkpoint* checkpoint) {
  return (checkpoint == nullptr || !checkpoint->is_patient()) && cancelled && cancelled();
}

[[noreturn]] inline void throw_stopped() {
  throw Cancelled("the solve was stopped before it had converged");
}

template <class State>
class Supervisor {
 public:
  Supervisor(const Problem& problem, Stage stage, State& state, Basis room)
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

  /// Call wherever the state and the first `live` vectors are consistent. While a checkpoint is
  /// patient, a stop waits for one whole iteration, so that repeated short runs get somewhere.
  void poll(int live) {
    const bool saving = problem_.observers.checkpoint != nullptr;
    if (saving && !advanced_ && problem_.observers.checkpoint->is_patient()) return;
    const bool stop = problem_.observers.cancelled && problem_.observers.cancelled();
    if (saving && unsaved_ && (stop || problem_.observers.checkpoint->is_due())) {
      Archive archive;
      state_.fields(archive);
      problem_.observers.checkpoint->save({stage_, problem_.room.count}, archive.numbers(),
                                          *problem_.backend, room_.first(live));
      unsaved_ = false;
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
  Basis room_;
  bool advanced_ = false;
  bool unsaved_ = true;
  double done_ = 0;
};

}  // namespace robin
