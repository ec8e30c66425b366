// The searches that a solve on link states may take, and the vectors that each of them needs.
//
// A real spectrum takes one search. Of a complex one, the filter amplifies a level far from the
// real axis as much as a lower one. So a search has levels to spare, and if it still cannot vouch
// for the wanted ones, a wider search follows.
#pragma once

#include "robin/types.hpp"
#include "solver/arnoldi.hpp"

namespace robin {

/// A ground state in floats has no use for as many vectors.
Room shrunk_for_floats(Room room, Index dimension, int vectors = kBestVectorsForFloats);

/// Of Arnoldi's method on a real spectrum, where a ground state may do without a Krylov basis.
Room room_for_real_levels(Index dimension, const Options& options);

/// How the first search learns of the level after a lone ground state, and so of its copies.
enum class NextLevel {
  kIgnored,
  kScreened,  // estimated in floats afterwards; if it may be a copy, a wider search follows
  kSearched,  // solved for, together with the ground state
};

class SearchPlan {
 public:
  /// A lone ground state takes only `vectors_for_floats`, unless that is 0.
  SearchPlan(bool has_real_spectrum, Index dimension, const Options& options, NextLevel next,
             int vectors_for_floats = 0);

  bool screens_next_level() const { return next_ == NextLevel::kScreened; }
  /// After so many, the levels are called unconverged.
  int searches() const { return searches_; }
  /// How many levels a search looks for, if it has all the room that it can use.
  int levels(int search) const;
  /// The same with only so many vectors.
  int levels_within(int search, Index vectors) const;
  Room room(int search) const;

  /// What a solve for both sides needs on top of the room. A search leaves at most two vectors
  /// fewer than its room as right eigenvectors, so with these the search for left ones has its
  /// least.
  Index vectors_for_pairing() const { return first_room_.least - 2; }

 private:
  Index dimension_;
  NextLevel next_;
  int searches_;
  int first_levels_ = 0;
  Room first_room_{};
};

}  // namespace robin
