// Tests that run under mpirun. Every rank goes through the same list: rank 0 does each test, while
// the others serve it and then skip.
#pragma once

#include "mpi/rank_backend.hpp"

namespace robin::test {

bool is_under_mpirun();
/// Before there is a team, too.
bool is_last_rank();

/// Divides all but the tiniest vectors, in a handful of rounds.
mpi::Tuning fine_tuning();

/// Its GPUs are the emulator's.
class Team {
 public:
  /// On a worker, returns only when the leader's team has ended.
  explicit Team(const mpi::Tuning& tuning = fine_tuning());
  ~Team();
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  bool leads() { return member_.network().is_leader(); }
  /// Over TCP, MPICH takes each rank for a node of its own.
  int ranks_on_node() { return member_.network().node().ranks; }
  std::unique_ptr<Backend> open(bool gpu, int threads = 1, bool direct = false) {
    return mpi::make_backend(leader_, {gpu, 0, threads, direct});
  }

 private:
  Machine machine_;
  mpi::Member member_;
  mpi::Leader leader_{member_};
};

}  // namespace robin::test
