// What a search in floats finds: levels and vectors to about six digits, and how doubles finish it.
#pragma once

#include "solver/filter.hpp"
#include "solver/root_sequence.hpp"
#include "solver/solution.hpp"
#include "solver/supervisor.hpp"

namespace robin {

/// With its vectors, this is all that a checkpoint of Stage::kRefinement or kGuided holds.
struct Approximation {
  std::vector<double> levels;  // ascending; none if the search failed
  Filter filter;
  double floor = 0;      // for several levels: no other lies below this
  double condition = 1;  // as in `ConditionWatch`
  Index steps = 0;
  Index float_steps = 0;

  int rounds = 0;                   // of corrections
  int poor_rounds = 0;              // those that gained little
  double residual = 0;              // before the last round
  std::vector<double> error_terms;  // of several levels, after the last pass over them

  std::optional<RootSequence> roots;  // if the corrections follow a guide
  int steps_of_round = 0;             // those of an unfinished round, which a checkpoint has held

  void fields(Archive& archive) {
    archive(levels, filter.damped.low, filter.damped.high, filter.degree, floor, condition, steps,
            float_steps, rounds, poor_rounds, residual, error_terms);
    if (roots) archive(*roots);  // as the stage says
  }

  Stage stage() const { return roots ? Stage::kGuided : Stage::kRefinement; }

  void count_float_steps(Index more) {
    steps += more;
    float_steps += more;
  }

  /// The vectors are doubles, at the end of the room. At least two others are free.
  VectorSet vectors_in(VectorSet room) const {
    return room.after(room.count - static_cast<int>(levels.size()));
  }
};

/// All that a checkpoint of Stage::kWithinRound holds, with the round's vector so far and then x.
/// The rest of the round follows from these.
struct UnfinishedRound {
  Approximation& before;
  int& steps;  // that the round has taken

  void fields(Archive& archive) { archive(steps, before); }
};

/// From a checkpoint, or else by a search. It has no levels if that has failed. Its steps count on
/// from those of an `earlier` attempt.
Approximation approximate_in_floats(const Problem& problem, const Approximation& earlier);

/// From a checkpoint, or else one that has no vector until its first round by the guide. The vector
/// of an unfinished round is left as the second vector of floats in the room.
Approximation approximate_by_guide(const Problem& problem);

/// Each round takes the residual in doubles, and finds a correction from it in floats. Returns
/// nothing if the rounds stop gaining.
std::optional<Solution> refine(const Problem& problem, Approximation& approximation);

/// The errors of the levels go as the squares of the residuals, so it is enough to smooth the
/// rounding out of each vector. Returns nothing if their bound stays above the tolerance.
std::optional<Solution> polish(const Problem& problem, Approximation& approximation);

}  // namespace robin
