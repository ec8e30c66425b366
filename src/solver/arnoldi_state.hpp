// All that an Arnoldi search has to remember besides its vectors: what a checkpoint holds.
#pragma once

#include "solver/conditioning.hpp"
#include "solver/remedies.hpp"
#include "solver/screening.hpp"

namespace robin {

/// The first vector is still noise, which is to be filtered before a sequence begins from it.
inline constexpr int kUnfilteredStart = -1;

struct ArnoldiState {
  ArnoldiState(int capacity, bool symmetric) : krylov(capacity, symmetric) {}

  Krylov krylov;
  Filter filter;
  Screening screening;
  StallWatch stall;
  ConditionWatch conditioning;

  Index steps = 0;
  Index free_steps = 0;  // those of them that count against no limit
  Index float_steps = 0;
  int iterations = 0;  // since the Krylov sequence began, or kUnfilteredStart
  int retunings = 0;
  int retries = 0;
  int draws = 0;  // random vectors so far
  bool gave_up = false;
  bool uses_power_method = false;
  double upper_bound = HUGE_VAL;  // the problem's, which a resumed solve is not given again

  void fields(Archive& archive) {
    archive(krylov, filter.damped.low, filter.damped.high, filter.degree, steps, iterations,
            retunings, draws, retries, conditioning.outer_condition, gave_up);
    archive(filter.roots, filter.anchor, filter.anchor_value, stall.residual, stall.iteration,
            conditioning.last_value, conditioning.last_residual, uses_power_method, upper_bound,
            free_steps, float_steps, screening.known, screening.highest, screening.floor,
            krylov.overlaps.data);
  }
};

}  // namespace robin
