#include "engine/link_solve.hpp"

#include "engine/matrix_engine.hpp"
#include "model/terms.hpp"
#include "solver/supervisor.hpp"
#include "vectors/eigenvectors.hpp"

namespace robin {
namespace {

/// What the searches for right eigenvectors leave to those for left ones, besides the vectors.
struct RightSide {
  Eigenvalues found;  // with the levels after the reported ones
  std::vector<BasisColumn> columns;
  double residual = 0;

  void fields(Archive& archive) { archive(found, columns, residual); }
};

/// What the finished searches hand on to the next. A checkpoint holds it.
struct FinishedSearches {
  int search = 0;  // the number of the next one, in the `SearchPlan`
  Index steps = 0;
  Index float_steps = 0;
  std::optional<RightSide> right;

  void fields(Archive& archive) { archive(search, steps, float_steps, right); }
};

bool uses_floats(const LinkModel& model, const Options& options, const SolveRequest& request) {
  return allows_floats(model.dimension(), options, request) && model.hints.suits_floats;
}

bool is_crowded(const LinkModel& model, const Options& options) {
  return options.levels == 1 && model.hints.has_crowded_ground_state;
}

class LinkSolve {
 public:
  LinkSolve(const LinkModel& model, const SolveContext& solve)
      : model_(model),
        solve_(solve),
        checkpoint_(solve.request.checkpoint),
        vectors_wanted_(solve.request.vectors),
        plan_(search_plan_for(model, solve.options, solve.request)),
        space_(space_of(model, solve)) {}

  Eigenvalues run() {
    resume();
    if (solve_.request.side == VectorSide::kBoth) return solve_both_sides();
    const Solution solution = search_until_complete(solve_.request.side);
    if (vectors_wanted_) {
      Eigenvectors vectors = eigenvectors_of(solve_.request.side, solution);
      vectors_wanted_->on_description(vectors.describe({residual_of(vectors)}));
      hand_out(solve_.request.side, vectors);
    }
    return with_all_steps(solution.found);
  }

 private:
  static LinkSpace space_of(const LinkModel& model, const SolveContext& solve) {
    const LinkTerms terms = weighted(model.basis, model.hamiltonian);
    return {terms,
            {terms, settled_cut(solve, link_layout(terms, solve.backend).left_nodes())},
            solve.backend};
  }

  void resume() {
    const Checkpoint::FinishedWork earlier =
        checkpoint_ != nullptr ? checkpoint_->finished() : Checkpoint::FinishedWork{};
    if (!earlier.numbers.empty()) Archive(earlier.numbers)(finished_);
    if (earlier.vectors == 0) return;
    storage_ = solve_.backend.allocate(space_.layout.size(), solve_.vectors);
    kept_ = storage_.vectors.first(earlier.vectors);
    checkpoint_->restore_finished(solve_.backend, kept_);
  }

  /// The levels are those of the right side, whose vectors stay at the start of the storage.
  Eigenvalues solve_both_sides() {
    if (!finished_.right) {
      const Solution solution = search_until_complete(VectorSide::kRight);
      Eigenvectors right = eigenvectors_of(VectorSide::kRight, solution);
      finished_.right = {solution.found, right.columns(), residual_of(right)};
      finished_.right->found.levels = levels_seen(solution);
      kept_ = right.parts();
      begin_next_search();
    }
    const RightSide& first = *finished_.right;
    Eigenvalues found = first.found;
    found.levels.resize(std::min<std::size_t>(found.levels.size(), solve_.options.levels));
    Eigenvectors right(space_.reader(VectorSide::kRight), VectorSide::kRight, kept_, first.columns);
    const Solution solution = search_until_complete(VectorSide::kLeft);
    Eigenvectors left =
        Eigenvectors::dual_to(right, space_.reader(VectorSide::kLeft), solution.subspace, room());
    const Eigenbasis both =
        right.describe({first.residual, residual_of(left), left.pairing_error(right)});
    if (const auto& on_pair = solve_.request.on_pair) {
      on_pair({model_.basis, model_.hints.level_spacing, space_, left, right, found,
               levels_nearby(solution), both.residual, room().after(left.parts().count)});
    }
    if (vectors_wanted_) {
      const VectorSide wanted = vectors_wanted_->only.value_or(VectorSide::kBoth);
      if (wanted == VectorSide::kLeft) left.normalise();
      vectors_wanted_->on_description(
          wanted == VectorSide::kBoth
              ? both
              : right.describe({wanted == VectorSide::kLeft ? residual_of(left) : first.residual}));
      if (wanted != VectorSide::kLeft) hand_out(VectorSide::kRight, right);
      if (wanted != VectorSide::kRight) hand_out(VectorSide::kLeft, left);
    }
    return with_all_steps(found);
  }

  /// The reported ones, the rest of the subspace, and an unconverged estimate of the next.
  static std::vector<Eigenvalue> levels_seen(const Solution& solution) {
    std::vector<Eigenvalue> levels = solution.found.levels;
    const std::vector<Eigenvalue>& all = solution.subspace.levels;
    levels.insert(levels.end(), all.begin() + std::ssize(levels), all.end());
    if (solution.next_level) levels.push_back({.value = *solution.next_level});
    return levels;
  }

  /// From the side that has seen more of them. The guide knows the one after a lone ground state.
  std::vector<Eigenvalue> levels_nearby(const Solution& left) const {
    std::vector<Eigenvalue> levels = levels_seen(left);
    if (const auto& right = finished_.right->found.levels; right.size() >= levels.size())
      levels = right;
    if (solve_.options.levels == 1 && model_.hints.guide) {
      if (const auto guide = model_.hints.guide()) levels.push_back({.value = guide->lowest[1]});
    }
    return levels;
  }

  /// The levels of the right vectors, if a clear gap follows them, and all that the right side has
  /// seen are real and have one eigenvector each.
  std::vector<double> known_levels() const {
    constexpr double kClearGap = 0.01;  // of the usual spacing
    if (!finished_.right || finished_.search > 0) return {};
    std::vector<double> levels;
    for (const Eigenvalue& level : finished_.right->found.levels) {
      const bool has_copies = level.repetition && level.repetition->eigenvectors > 1;
      if (level.imaginary() != 0 || has_copies) return {};
      levels.push_back(static_cast<double>(level.real()));
    }
    const int kept = kept_.count;
    const bool ends_in_gap =
        std::ssize(levels) > kept &&
        levels[kept] - levels[kept - 1] > kClearGap * model_.hints.level_spacing;
    levels.resize(ends_in_gap ? kept : 0);
    return levels;
  }

  Solution search_until_complete(VectorSide side) {
    for (;;) {
      Solution solution = search(side);
      finished_.steps += solution.found.steps;
      finished_.float_steps += solution.found.float_steps;
      if (!solution.is_incomplete || solve_.request.rough) return solution;
      if (finished_.search + 1 == plan_.searches()) {
        trace(loaded_->problem,
              "the widest search cannot vouch for its levels, so they are unconverged");
        for (Eigenvalue& level : solution.found.levels) level.converged = false;
        return solution;
      }
      trace(loaded_->problem,
            "remedy: a lower level may have been missed, so a wider search follows");
      ++finished_.search;
      begin_next_search();
    }
  }

  void begin_next_search() {
    loaded_.reset();
    if (kept_.count == 0) storage_ = {};
    if (checkpoint_ == nullptr) return;
    Archive archive;
    archive(finished_);
    checkpoint_->begin_search(archive.numbers(), solve_.backend, kept_);
  }

  Solution search(VectorSide side) {
    const SpectrumHints& hints = model_.hints;
    const int vectors = vectors_of_search();
    Options options = solve_.options;
    // The left side has to span as much as the right one does, with its cut cells and pairs.
    options.levels = std::max(plan_.levels_within(finished_.search, vectors),
                              std::min(kept_.count, vectors - kLeastFreeVectors));
    const std::vector<double> known = known_levels();
    if (!known.empty()) options.levels = static_cast<int>(known.size());
    // A pilot cannot save what the searches before it have found, so a stop waits for its end.
    if (checkpoint_ != nullptr && has_searched_) options.cancelled = nullptr;
    has_searched_ = true;
    const SolveContext target{options, solve_.backend, solve_.request, vectors};
    const bool in_floats = uses_floats(model_, solve_.options, solve_.request);
    const auto guide =
        in_floats && options.levels == 1 && hints.guide ? hints.guide() : std::nullopt;
    std::optional<Interval> guess;
    if (guide) guess = {guide->lowest[0], guide->lowest[2]};
    if (!guide && hints.pilot) guess = hints.pilot(target);
    const double upper_bound = bound_on_ground_state(target);

    loaded_.emplace(target,
                    plan_with_rules(side, space_.terms, space_.layout, solve_.backend.threads()),
                    model_.bounds(finished_.search), in_floats, allocate_room(vectors));
    Problem& problem = loaded_->problem;
    problem.prior.kind = hints.is_real ? SpectrumKind::kReal : SpectrumKind::kComplex;
    problem.prior.guess = guess;
    problem.prior.guide = guide;
    problem.prior.known_levels = known;
    if (in_floats && options.levels > 1 && hints.top)
      problem.prior.bounds->high = hints.top(*problem.prior.bounds);
    problem.prior.upper_bound = upper_bound;
    problem.prior.norm = edge_norm(space_.terms);
    complete_goal(problem.goal);
    problem.observers.progress = progress_of(side);
    problem.observers.cancelled = solve_.options.cancelled;
    if (starts_from_guess(side))
      loaded_->start_from(space_.reader(side).as_the_solver_has(solve_.request.start));
    if (problem.goal.wants_vectors) trace(problem, "solves for {} eigenvectors", name_of(side));
    return arnoldi(problem);
  }

  /// What a search does besides finding its levels, and which of those are spare.
  void complete_goal(Goal& goal) const {
    const SolveRequest& request = solve_.request;
    goal.wants_vectors = vectors_wanted_ || request.on_pair;
    goal.wants_structure = request.wants_structure || goal.wants_vectors;
    goal.wants_gap = plan_.screens_next_level() && goal.levels == 1 && !finished_.right;
    goal.spare_levels = std::max(0, goal.levels - solve_.options.levels);
    if (model_.hints.is_real || finished_.search > 0 || is_crowded(model_, solve_.options)) return;
    const int if_real = std::max({solve_.options.levels, request.on_pair ? 2 : 1, kept_.count});
    goal.spares_if_complex = std::max(0, goal.levels - if_real);
  }

  /// The caller's guess is a right vector, unless only left ones are asked for.
  bool starts_from_guess(VectorSide side) const {
    const bool is_left = vectors_wanted_ && vectors_wanted_->only == VectorSide::kLeft;
    return !solve_.request.start.empty() && is_left == (side == VectorSide::kLeft);
  }

  int vectors_of_search() const {
    if (checkpoint_ != nullptr && checkpoint_->saved()) return checkpoint_->saved()->room;
    Index held_back = kept_.count;
    if (solve_.request.side == VectorSide::kBoth && !finished_.right)
      held_back = plan_.vectors_for_pairing();
    return static_cast<int>(
        std::min(solve_.vectors - held_back, plan_.room(finished_.search).best));
  }

  VectorSet allocate_room(int vectors) {
    if (kept_.count > 0)
      return solve_.backend.reuse(storage_.vectors.slice(kept_.count, vectors),
                                  space_.layout.size());
    const bool pairs = solve_.request.side == VectorSide::kBoth;
    storage_ = solve_.backend.allocate(space_.layout.size(), pairs ? solve_.vectors : vectors);
    return storage_.vectors.first(vectors);
  }

  /// For the left side, the right one's ground state serves as well as a variational one.
  double bound_on_ground_state(const SolveContext& target) const {
    if (!model_.hints.variational_bound) return HUGE_VAL;
    if (!finished_.right) return model_.hints.variational_bound(target);
    const Eigenvalue& ground = finished_.right->found.levels[0];
    return static_cast<double>(ground.real()) + ground.error;
  }

  /// It never falls, though a wider search starts from the beginning.
  std::function<void(double)> progress_of(VectorSide side) {
    constexpr double kShareOfTheRightSide = 0.6;  // whose search is the longer
    if (!solve_.options.progress) return nullptr;
    Interval share{0, 1};
    if (solve_.request.side == VectorSide::kBoth)
      (side == VectorSide::kRight ? share.high : share.low) = kShareOfTheRightSide;
    return [this, share](double fraction) {
      solve_.options.progress(done_ = std::max(done_, share.low + fraction * share.width()));
    };
  }

  VectorSet room() const { return loaded_->problem.room; }

  Eigenvectors eigenvectors_of(VectorSide side, const Solution& solution) const {
    const std::vector<Eigenvalue>& all = solution.subspace.levels;
    std::size_t count = solution.found.levels.size();
    while (solve_.request.on_pair && count < all.size() && all[count].repeats(all[count - 1]))
      ++count;
    return Eigenvectors::from_subspace(space_.reader(side), side, solution.subspace, room(),
                                       static_cast<int>(count));
  }

  /// Of vectors from the last search.
  double residual_of(Eigenvectors& vectors) const {
    return vectors.residual(*loaded_->ops.doubles, room()[vectors.parts().count]);
  }

  void hand_out(VectorSide side, Eigenvectors& vectors) const {
    vectors.read([&](std::span<const double> part) { vectors_wanted_->on_part(side, part); });
  }

  Eigenvalues with_all_steps(Eigenvalues found) const {
    found.steps = finished_.steps;
    found.float_steps = finished_.float_steps;
    return found;
  }

  const LinkModel& model_;
  const SolveContext& solve_;
  Checkpoint* checkpoint_;
  const std::optional<VectorRequest>& vectors_wanted_;
  SearchPlan plan_;
  LinkSpace space_;
  FinishedSearches finished_;
  Storage storage_;
  VectorSet kept_;                       // the right eigenvectors, during the search for left ones
  std::optional<LoadedProblem> loaded_;  // of the last search
  double done_ = 0;
  bool has_searched_ = false;  // in this run
};

}  // namespace

// A measurement has to know the copies of its last level, and the gap above them. A search for
// several levels shows both, and so does the guide of a ground state, or else a screening.
SearchPlan search_plan_for(const LinkModel& model, const Options& options,
                           const SolveRequest& request) {
  const SpectrumHints& hints = model.hints;
  const bool in_floats = uses_floats(model, options, request);
  NextLevel next = NextLevel::kIgnored;
  if (is_crowded(model, options))
    next = NextLevel::kSearched;
  else if (request.on_pair && options.levels == 1 && !(in_floats && hints.guide && hints.guide()))
    next = in_floats && !hints.is_real ? NextLevel::kScreened : NextLevel::kSearched;
  return {hints.is_real, model.dimension(), options, next,
          in_floats ? hints.vectors_for_floats : 0};
}

Eigenvalues solve_on_link_states(const LinkModel& model, const SolveContext& context) {
  return LinkSolve(model, context).run();
}

}  // namespace robin
