// Krylov–Schur Arnoldi on a polynomial filter (docs/method.md), as far as an invariant subspace. On
// a symmetric operator this is thick-restart Lanczos with full reorthogonalisation.
#pragma once

#include "solver/arnoldi_state.hpp"
#include "solver/locking.hpp"

namespace robin {

class ArnoldiSearch {
 public:
  /// In Stage::kSearchInFloats, the problem's back end and `room` are those of floats and its
  /// tolerance is the residual to reach. The search then gives up at the first sign of trouble.
  ArnoldiSearch(const Problem& problem, VectorSet room, Stage stage);

  /// Returns whether there was a saved state to go on from.
  bool resume();
  /// From the problem's start, or else from noise.
  void start();
  /// From the first vector of the room.
  void start_from_guess();
  /// Until the wanted levels are locked in the first vectors of the room, or it gives up.
  void run();
  /// Sets up another attempt if one is called for by the `lowest` level found, or by a residual of
  /// `shortfall` times its target.
  bool try_again(const Eigenvalue& lowest, double shortfall);

  /// If the first sequence has locked fewer levels than the goal has, the rest are not needed.
  void drop_unused_spares(int locked);

  ArnoldiState& state() { return state_; }
  /// The given one, less any spare levels that were not needed.
  const Problem& problem() const { return problem_; }
  /// As the filter's values show it.
  double locked_level(int level) const { return state_.filter.level_of(locked().filtered(level)); }

 private:
  enum class Next { kGoOn, kFinish };

  // The steps of `run`, in its order.
  void filter_start();
  Next screen_for_copies();
  void expand();
  bool is_worth_solving(int size) const;
  RitzValues solve_projected_problem();
  bool test(const RitzValues& ritz, int group);
  bool restart_by_remedy(const RitzValues& ritz, bool converged);
  Next lock(const RitzValues& ritz, int group);
  Next lock_copy(const RitzValues& ritz, int group);
  void shrink(const RitzValues& ritz);

  // The ways to begin a Krylov sequence.
  void begin_sequence();
  void begin_from_sum(int count);
  void begin_power_method();
  Next begin_search_for_copies();

  bool has_found_known_levels(const RitzValues& ritz, int group) const;
  void note_next_level(const RitzValues& ritz, int next);
  Noise next_noise(double mean);
  bool retune(const Observation& seen);
  double estimated_residual(const RitzValues& ritz, int group) const;

  int levels() const { return problem_.goal.levels; }
  /// The first sequence seeks all the levels, and each later one a further copy of one of them.
  bool seeks_copies() const { return krylov_.locked > 0; }
  int wanted(const RitzValues& ritz) const {
    return seeks_copies() ? 1 : locking_.needed_levels(ritz);
  }
  bool is_full() const { return krylov_.size == krylov_.capacity(); }
  Effort effort() const;
  RitzValues locked() const;

  Problem problem_;  // a copy, since its goal loses the spare levels that were not needed
  Backend& backend_;
  VectorSet room_;
  bool in_floats_;
  ArnoldiState state_;
  ArnoldiState before_expanding_{0, false};  // only where the projected problem is slow
  Krylov& krylov_;
  Supervisor<ArnoldiState> supervisor_;
  Steering steering_;
  Locking locking_;
  Order order_;  // of the filter's values
};

}  // namespace robin
