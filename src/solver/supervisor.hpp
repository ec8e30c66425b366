// The part of an iteration that faces outwards: progress, cancellation and checkpoints.
#pragma once

#include <algorithm>
#include <cmath>

#include "robin/errors.hpp"
#include "solver/problem.hpp"

namespace robin {

/// Flattens a solver's state into numbers, or reads it back. A state lists its members once, in
/// `void fields(Archive&)`; that list is part of the checkpoint format.
class Archive {
 public:
  Archive() = default;
  explicit Archive(std::vector<double> saved) : numbers_(std::move(saved)), reading_(true) {}

  template <class... Fields>
  void operator()(Fields&... fields) {
    (transfer(fields), ...);
  }
  const std::vector<double>& numbers() const { return numbers_; }
  /// Whether an older version's state has been read to its end.
  bool is_exhausted() const { return reading_ && next_ == numbers_.size(); }

 private:
  template <class Number>
  void transfer(Number& number) {
    if (reading_) {
      number = static_cast<Number>(numbers_.at(next_++));
    } else {
      numbers_.push_back(static_cast<double>(number));
    }
  }
  void transfer(std::vector<double>& list) {
    std::size_t size = list.size();
    transfer(size);
    list.resize(size);
    for (double& number : list) transfer(number);
  }

  std::vector<double> numbers_;
  std::size_t next_ = 0;
  bool reading_ = false;
};

inline std::optional<Stage> saved_stage(const Problem& problem) {
  const auto saved = problem.checkpoint != nullptr ? problem.checkpoint->saved() : std::nullopt;
  return saved ? std::optional(saved->stage) : std::nullopt;
}

template <class State>
class Supervisor {
 public:
  Supervisor(const Problem& problem, Stage stage, State& state, Basis room)
      : problem_(problem), stage_(stage), state_(state), room_(room) {}

  /// Returns whether there was a saved state to go on from.
  bool resume() {
    if (saved_stage(problem_) != stage_) return false;
    Archive archive(problem_.checkpoint->restore(*problem_.backend, room_));
    state_.fields(archive);
    return true;
  }

  /// Call wherever the state and the first `live` vectors are consistent. With a checkpoint, a
  /// stop waits for one whole iteration, so that repeated short runs always get somewhere.
  void poll(int live) {
    const bool saving = problem_.checkpoint != nullptr;
    if (saving && !advanced_) return;
    const bool stop = problem_.cancelled && problem_.cancelled();
    if (saving && (stop || (unsaved_ && problem_.checkpoint->is_due()))) {
      Archive archive;
      state_.fields(archive);
      problem_.checkpoint->save({stage_, problem_.vectors}, archive.numbers(), *problem_.backend,
                                room_.first(live));
      unsaved_ = false;
    }
    if (stop) throw Cancelled("the solve was stopped before it had converged");
  }

  void finished_iteration() { advanced_ = unsaved_ = true; }

  /// Residuals fall geometrically, from about 1 to `target`.
  void report(double residual, double target) {
    done_ = std::max(done_, std::clamp(std::log(residual) / std::log(target), 0.0, 1.0));
    if (problem_.progress) problem_.progress(done_);
  }

 private:
  const Problem& problem_;
  Stage stage_;
  State& state_;
  Basis room_;
  bool advanced_ = false;
  bool unsaved_ = false;
  double done_ = 0;
};

}  // namespace robin
