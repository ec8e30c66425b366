// Krylov–Schur Arnoldi on a polynomial filter (docs/method.md), as far as an invariant subspace. On
// a symmetric operator this is thick-restart Lanczos with full reorthogonalisation.
#pragma once

#include "solver/arnoldi_state.hpp"
#include "solver/steering.hpp"

namespace robin {

class ArnoldiSearch {
 public:
  /// In Stage::kSearchInFloats, the problem's back end is that of floats and its tolerance is the
  /// residual to reach. The search then gives up at the first sign of trouble.
  ArnoldiSearch(const Problem& problem, Basis room, Stage stage);

  /// Returns whether there was a saved state to go on from.
  bool resume() { return supervisor_.resume(); }
  /// From the problem's warm start, or from noise.
  void start();
  /// From the first vector of the room.
  void start_from_guess();
  /// Until the wanted levels are locked in the first vectors of the room, or it gives up.
  void run();
  /// Sets up another attempt if one is called for by the `lowest` level found, or by a residual of
  /// `shortfall` times its target.
  bool try_again(const Eigenvalue& lowest, double shortfall);

  ArnoldiState& state() { return state_; }
  /// As the filter's values show it.
  double locked_level(int level) const { return state_.filter.level_of(locked_strength(level)); }

 private:
  Noise next_noise(double mean);
  void add_warm_start();
  void begin();
  void start_from_sum(int count);
  bool iterate();
  bool has_stalled() const;
  bool is_too_slow_for_floats() const;
  bool needs_caution() const;
  void restart_cautiously();
  bool steer(const Sighting& seen);
  double strength(const SchurForm& schur, int i) const;
  int whole_clusters(const SchurForm& schur, int count) const;
  bool has_converged(const SchurForm& schur, int group);
  bool retune(const SchurForm& schur, bool restarting);
  void restart(const SchurForm& schur, int wanted);
  bool lock(const SchurForm& schur, int group);
  bool run_screening();
  void begin_hunt();
  SchurForm locked_schur() const;
  double locked_strength(int level) const { return strength(locked_schur(), level); }
  bool is_repeated(const SchurForm& schur, int level, int count) const;
  bool is_last_repeated() const;
  double least_wanted_strength() const;
  void measure_condition(const SchurForm& schur, int group);
  void watch_condition(const SchurForm& schur);

  const Problem& problem_;
  Backend& backend_;
  Basis room_;
  bool in_floats_;
  ArnoldiState state_;
  Krylov& krylov_;
  Supervisor<ArnoldiState> supervisor_;
  Steering steering_;
  Order order_;  // of the filter's values
};

}  // namespace robin
