// All that an Arnoldi solve has to remember besides its vectors: what a checkpoint holds.
#pragma once

#include "solver/filter.hpp"
#include "solver/krylov.hpp"
#include "solver/screening.hpp"

namespace robin {

struct ArnoldiState {
  explicit ArnoldiState(int capacity) : krylov(capacity) {}

  Krylov krylov;
  Filter filter;
  Index steps = 0;
  int iterations = 0;  // since the Krylov sequence began
  int retunes = 0;
  int draws = 0;  // random vectors so far
  int attempts = 0;
  double outer_condition = 1;
  bool gave_up = false;
  double milestone = 0;  // the residual, as of the last time that it fell tenfold
  int milestone_iteration = 0;
  double last_value = 0;  // the leading Ritz value and its residual, one look ago
  double last_residual = 0;
  bool cautious = false;      // restarts are those of the power method
  double ceiling = HUGE_VAL;  // the problem's, which a resumed solve is not given again
  Index free_steps = 0;       // those that count against no limit
  Index float_steps = 0;
  Screening screening;  // is due if it knows any vectors

  void fields(Archive& archive) {
    krylov.fields(archive);
    archive(filter.damped.low, filter.damped.high, filter.degree, steps, iterations, retunes, draws,
            attempts, outer_condition, gave_up);
    if (archive.is_exhausted()) {  // version 1 ends here, and had no limit on the steps
      free_steps = steps;
      return;
    }
    archive(filter.roots, filter.anchor, filter.anchor_value, milestone, milestone_iteration,
            last_value, last_residual, cautious, ceiling, free_steps, float_steps, screening.known,
            screening.ceiling, screening.floor);
  }
};

}  // namespace robin
