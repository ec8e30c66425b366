// Which Ritz values are locked together, and which level counts as a further copy of one of them.
//
// One Krylov sequence finds a repeated level once. So each lock is followed by a new sequence,
// orthogonal to the locked vectors, until one finds nothing that belongs among them.
#pragma once

#include "solver/krylov.hpp"

namespace robin {

class Locking {
 public:
  /// `capacity` is the size of the Krylov basis.
  Locking(const Goal& goal, int capacity) : goal_(goal), capacity_(capacity) {}

  /// At least `count`, but without parting a cluster, a cell or a complex pair, as far as the room
  /// allows. Bounds on levels from floats need more: a wide gap after the last vector.
  int whole_clusters(const RitzValues& ritz, int count, bool needs_wide_gap = false) const;

  /// How many levels the first sequence has to converge. A level that the filter amplifies less
  /// than a real one also lies further right, so real levels need none to spare.
  int needed_levels(const RitzValues& ritz) const;

  /// Whether every copy of the last wanted level has to be found. That is so if its structure is
  /// wanted and there is room for more. A lone ground state must first have shown a second copy
  /// among the first `count` values.
  bool needs_all_copies(const RitzValues& ritz, int count) const;

  /// How many vectors stay locked once a copy has joined them.
  int kept_with_copy(const RitzValues& all) const;

  /// The filtered value that a new sequence has to rule out. A copy of the last level would not
  /// change the list, so that is usually the value of the level before it.
  double value_to_rule_out(const RitzValues& locked) const;
  /// A level from a new sequence counts only if the filter amplifies it more than this.
  double least_value_of_copy(const RitzValues& locked) const;

 private:
  Goal goal_;
  int capacity_;
};

}  // namespace robin
