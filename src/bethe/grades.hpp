// The lowest levels at one size. States are found by whole grades, so that each grade can be
// checked to hold as many different states as it has partitions (docs/bethe.md).
#pragma once

#include <deque>
#include <string>

#include "bethe/routes.hpp"
#include "solver/levels.hpp"

namespace robin {

/// About how many states it takes to find so many levels on a long chain.
double states_for_levels(int levels);

/// Of a size from which a larger one may grow so many levels.
int fewest_roots_to_grow(int levels);

/// Works in rounds: the caller runs `tasks` in any order, on any threads, and then calls `review`.
class GradeSearch {
 public:
  using Task = std::function<void(const Poll&)>;

  /// States grow from those of `smaller`, if that is not null. It must be finished, and outlive
  /// this.
  GradeSearch(const BetheChain& chain, int levels, const GradeSearch* smaller);

  /// Goes on to more levels, and keeps the states that it has.
  void want(int levels);
  std::vector<Task> tasks();
  /// Checks and mends the new grades, and opens another if a wanted level could still lie there.
  void review(const Poll& poll);
  bool is_finished() const { return is_complete_ || !failure_.empty(); }

  /// Why the levels cannot be given, as in "lost the roots of …". Empty if they can.
  const std::string& failure() const { return failure_; }
  /// The wanted levels in ascending order, and then the rest of their grades.
  Eigenvalues levels() const;
  /// A line for the trace.
  std::string summary() const;

 private:
  struct Solution {
    ComplexRoots roots;  // at the waypoint
    double uncertainty;  // of those
    BetheEnergy energy;
    int route;  // or kGrown
  };
  struct State {
    Partition partition;
    int grade;
    std::optional<Solution> solution{};
  };
  static constexpr int kGrown = -1;

  int empty_modes() const { return chain_.modes() - chain_.roots; }
  void open_grade();
  std::optional<Solution> solve(const Partition& partition, int route, const Poll& poll) const;
  const Solution* solution_of(const Partition& partition) const;
  const Solution* seed_for(const Partition& partition) const;
  bool has_jumped(const State& state) const;
  State* holder_of(const Solution& solution, const State* except);
  bool mend(State& lacking, const Poll& poll);
  void find_second_tower(const Poll& poll);
  void exclude_second_tower(std::span<const State* const> sorted, const Poll& poll);
  int clear_grades_needed(std::span<const State* const> sorted) const;
  std::vector<const State*> ascending() const;

  BetheChain chain_;
  std::size_t wanted_ = 0;
  const GradeSearch* smaller_;
  std::deque<State> states_;          // by grade
  std::optional<Real> second_tower_;  // no level of another tower is lower
  std::size_t reviewed_ = 0;
  int grades_ = 0;
  bool is_complete_ = false;
  std::string failure_;
};

}  // namespace robin
