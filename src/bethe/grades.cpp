#include "bethe/grades.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "bethe/growth.hpp"

namespace robin {
namespace {

/// On a short chain the grades overlap, and more of them are needed than on a long one. Beyond so
/// many times the states, a diagonalisation is the better way.
constexpr double kMostExcess = 60;

/// Each state tries so many routes at once, and the others only if it is still missing then.
constexpr int kFirstRoutes = 3;
/// The routes that may be tried for a missing state, times the cube of the number of roots. Each
/// size then gives up after some seconds.
constexpr double kMendingWork = 4e6;

/// Levels whose error bars overlap may be in the wrong order. The j-th lowest still lies between
/// the j-th lowest of the bars' lower ends and that of their upper ends.
void cover_exchanges(std::vector<Eigenvalue>& ascending) {
  std::vector<Real> lower;
  std::vector<Real> upper;
  for (const Eigenvalue& level : ascending) {
    lower.push_back(level.real() - level.error);
    upper.push_back(level.real() + level.error);
  }
  std::ranges::sort(lower);
  std::ranges::sort(upper);
  for (std::size_t j = 0; j < ascending.size(); ++j) {
    Eigenvalue& level = ascending[j];
    const Real reach = std::max(level.real() - lower[j], upper[j] - level.real());
    level.error = std::max(level.error, static_cast<double>(reach));
  }
}

}  // namespace

double states_for_levels(int levels) { return 2.0 * levels; }

// With fewer roots, the two ends of their sea overlap, and a route costs little. Or the grades
// overlap, so that far more of them are needed than at the size that is wanted.
int fewest_roots_to_grow(int levels) {
  constexpr int kFewestRoots = 14;
  constexpr double kRootsPerGrade = 2.75;
  int grade = 0;
  for (Index states = 1; states < levels; states += std::ssize(partitions_of(grade, grade, grade)))
    ++grade;
  return std::max(kFewestRoots, static_cast<int>(kRootsPerGrade * grade));
}

GradeSearch::GradeSearch(const BetheChain& chain, int levels, const GradeSearch* smaller)
    : chain_(chain), smaller_(smaller) {
  want(levels);
}

void GradeSearch::want(int levels) {
  if (wanted_ >= static_cast<std::size_t>(levels)) return;
  wanted_ = levels;
  is_complete_ = false;
  failure_.clear();
  const auto lacks_spare_grade = [&] {
    return states_.size() < wanted_ || states_[wanted_ - 1].grade + 1 == grades_;
  };
  while (lacks_spare_grade() && grades_ <= chain_.roots * (empty_modes()) + 1) open_grade();
}

// A partition fits if it raises at most M fermions, each by at most the empty modes.
void GradeSearch::open_grade() {
  for (Partition& partition : partitions_of(grades_, empty_modes(), chain_.roots))
    states_.push_back({std::move(partition), grades_});
  ++grades_;
}

const GradeSearch::Solution* GradeSearch::solution_of(const Partition& partition) const {
  const auto state = std::ranges::find(states_, partition, &State::partition);
  return state != states_.end() && state->solution ? &*state->solution : nullptr;
}

// Routes can exchange states of two grades where those overlap. Growth would keep such a mistake at
// every larger size, so it starts only from a state that lies below all later grades.
const GradeSearch::Solution* GradeSearch::seed_for(const Partition& partition) const {
  const Solution* seed = solution_of(partition);
  const int grade = std::reduce(partition.begin(), partition.end());
  const auto overlaps = [&](const State& other) {
    return other.grade > grade && other.solution &&
           other.solution->energy.value < seed->energy.value;
  };
  return seed == nullptr || std::ranges::any_of(states_, overlaps) ? nullptr : seed;
}

std::optional<GradeSearch::Solution> GradeSearch::solve(const Partition& partition, int route,
                                                        const Poll& poll) const {
  std::optional<Continuation> state;
  if (route != kGrown) {
    state = follow_route(chain_, partition, route, poll);
  } else if (const Solution* seed = smaller_ != nullptr ? smaller_->seed_for(partition) : nullptr) {
    state = grow(seed->roots, chain_.nodes, poll);
  }
  const auto energy = state ? energy_on_chain(chain_, *state) : std::nullopt;
  if (!energy) return std::nullopt;
  return Solution{state->roots(), state->uncertainty(), *energy, route};
}

std::vector<GradeSearch::Task> GradeSearch::tasks() {
  std::vector<Task> all;
  for (std::size_t i = reviewed_; i < states_.size(); ++i) {
    all.emplace_back([this, &state = states_[i]](const Poll& poll) {
      for (int route = kGrown; route < kFirstRoutes && !state.solution; ++route)
        state.solution = solve(state.partition, route, poll);
    });
  }
  return all;
}

GradeSearch::State* GradeSearch::holder_of(const Solution& solution, const State* except) {
  // To take one state for two would give a false level, while the reverse is only a refusal.
  constexpr double kSafety = 100;
  constexpr double kLeastDifference = 1e-12;
  const auto holder = std::ranges::find_if(states_, [&](const State& other) {
    return &other != except && other.solution &&
           other.solution->roots.coincide_with(
               solution.roots,
               kLeastDifference + kSafety * (solution.uncertainty + other.solution->uncertainty));
  });
  return holder != states_.end() ? &*holder : nullptr;
}

// Growth that miscounts the roots before a hole or a string raises the state by whole gaps.
bool GradeSearch::has_jumped(const State& state) const {
  constexpr double kMostRise = 0.6;  // in units of the first gap
  if (state.solution->route != kGrown || state.grade == 0) return false;
  const auto height = [&](const GradeSearch& search) {
    const auto energy = [&](const Partition& partition) {
      const Solution* found = search.solution_of(partition);
      return found != nullptr ? static_cast<double>(found->energy.value) : NAN;
    };
    const double gap = energy(state.partition) - energy({});
    return state.grade > 1 ? gap / (energy({1}) - energy({})) : std::log(gap * search.chain_.nodes);
  };
  return !(height(*this) - height(*smaller_) < kMostRise);
}

// A route may permute the states of a grade, so the missing one can come from any partition.
bool GradeSearch::mend(State& lacking, const Poll& poll) {
  std::vector<std::pair<const State*, int>> starts;  // with their routes
  for (int route = 0; route < kRoutes; ++route) {
    starts.emplace_back(&lacking, route);
    for (const State& other : states_) {
      // One that has come by this route would only be found again.
      if (&other != &lacking && other.grade == lacking.grade &&
          !(other.solution && other.solution->route == route))
        starts.emplace_back(&other, route);
    }
  }
  const double affordable = kRoutes + kMendingWork / std::pow(chain_.roots, 3);
  for (std::size_t i = 0; i < starts.size() && static_cast<double>(i) < affordable; ++i) {
    auto solution = solve(starts[i].first->partition, starts[i].second, poll);
    if (!solution || holder_of(*solution, nullptr) != nullptr) continue;
    lacking.solution = std::move(solution);
    return true;
  }
  return false;
}

void GradeSearch::review(const Poll& poll) {
  std::vector<State*> doubtful;
  for (; reviewed_ < states_.size(); ++reviewed_) {
    State& state = states_[reviewed_];
    if (!state.solution) continue;
    if (has_jumped(state)) doubtful.push_back(&state);
    State* twin = holder_of(*state.solution, &state);
    if (twin == nullptr) continue;
    // Growth knows best which state of a grade is which, and a route which grade a state has.
    const auto doubt = [&](const State& one) {
      return one.solution->route == kGrown && twin->grade != state.grade ? kRoutes
                                                                         : one.solution->route;
    };
    if (doubt(state) >= doubt(*twin)) doubtful.push_back(&state);
    if (doubt(state) <= doubt(*twin)) doubtful.push_back(twin);
  }
  for (State* state : doubtful) state->solution.reset();
  for (State& state : states_) {
    if (state.solution || mend(state, poll)) continue;
    failure_ = fmt::format("did not find the roots of every state of grade {}", state.grade);
    return;
  }
  const std::vector<const State*> sorted = ascending();
  const int first_clear = grades_ - clear_grades_needed(sorted);
  is_complete_ = grades_ > chain_.roots * (empty_modes()) ||
                 std::ranges::all_of(std::span(sorted).first(wanted_), [&](const State* state) {
                   return state->grade < first_clear;
                 });
  if (is_complete_) return exclude_second_tower(sorted, poll);
  open_grade();
  if (static_cast<double>(states_.size()) >
      kMostExcess * states_for_levels(static_cast<int>(wanted_)))
    failure_ =
        fmt::format("would need more than {} grades to be sure of {} levels", grades_ - 1, wanted_);
}

// A route that passes close to a crossing may swap this state for one of the first tower. So the
// routes keep far from the real couplings, and the lower of two counts.
void GradeSearch::find_second_tower(const Poll& poll) {
  constexpr int kWitnesses = 2;
  int witnesses = 0;
  for (const int route : kRoutesByBend) {
    auto solution = solve(kSecondTower, route, poll);
    if (!solution) continue;
    second_tower_ = std::min(second_tower_.value_or(HUGE_VALL),
                             solution->energy.value - solution->energy.error);
    if (holder_of(*solution, nullptr) == nullptr && ++witnesses == kWitnesses) return;
  }
  if (witnesses == 0) second_tower_ = -HUGE_VALL;
}

// Partitions name the states of the first tower alone.
void GradeSearch::exclude_second_tower(std::span<const State* const> sorted, const Poll& poll) {
  if (!chain_.has_further_towers() || wanted_ == 1) return;
  if (!second_tower_) find_second_tower(poll);
  const auto below = std::ranges::count_if(sorted, [&](const State* state) {
    return state->solution->energy.value + state->solution->energy.error < *second_tower_;
  });
  if (static_cast<std::size_t>(below) >= wanted_) return;
  is_complete_ = false;
  failure_ =
      fmt::format("follows one tower only, and another may lie among more than the lowest {}",
                  below > 1 ? fmt::format("{} levels", below) : "level");
}

// The lowest level of a grade rises with the grade, so a grade that lies wholly above the wanted
// levels ends the search. That has exceptions where grades overlap, and most of all where a fermion
// comes near the last mode, or a hole near the first. More grades must then lie above.
int GradeSearch::clear_grades_needed(std::span<const State* const> sorted) const {
  constexpr int kNearTheEnd = 4;  // modes
  if (grades_ + kNearTheEnd > std::min(chain_.roots, empty_modes())) return 3;
  const auto is_earlier = [&](const State* state) { return state->grade + 1 < grades_; };
  return std::ranges::is_partitioned(sorted, is_earlier) ? 1 : 2;
}

std::vector<const GradeSearch::State*> GradeSearch::ascending() const {
  std::vector<const State*> sorted(states_.size());
  std::ranges::transform(states_, sorted.begin(), [](const State& state) { return &state; });
  std::ranges::stable_sort(sorted, {},
                           [](const State* state) { return state->solution->energy.value; });
  return sorted;
}

Eigenvalues GradeSearch::levels() const {
  Eigenvalues found;
  int highest = 0;
  for (const State* state : ascending()) {
    if (found.levels.size() < wanted_) highest = std::max(highest, state->grade);
    const BetheEnergy& energy = state->solution->energy;
    if (state->grade > highest ||
        (found.levels.size() >= wanted_ && energy.value > second_tower_.value_or(HUGE_VALL)))
      continue;
    double error = energy.error;
    for (const State& other : states_) error += energy.repulsion_from(other.solution->energy);
    found.levels.push_back(
        {.value = energy.value, .error = error, .converged = true, .label = state->partition});
  }
  cover_exchanges(found.levels);
  return found;
}

std::string GradeSearch::summary() const {
  const auto count = [&](auto is_route) {
    return std::ranges::count_if(states_, [&](const State& state) {
      return state.solution && is_route(state.solution->route);
    });
  };
  return fmt::format(
      "at N = {}, {} grades have {} states: {} grown, {} by the first route, {} by others",
      chain_.nodes, grades_, states_.size(), count([](int route) { return route == kGrown; }),
      count([](int route) { return route == 0; }), count([](int route) { return route > 0; }));
}

}  // namespace robin
