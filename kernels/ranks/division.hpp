// How vectors are divided among ranks: in contiguous ranges that follow from the size alone. The
// order of a vector, and so a checkpoint, is then the same for any number of them.
#pragma once

#include <algorithm>

#include "kernels/word.hpp"

namespace robin {

/// Consecutive elements of a vector.
struct Span {
  Index first = 0;
  Index size = 0;

  Index end() const { return first + size; }
};

inline Span overlap(Span a, Span b) {
  const Index first = std::max(a.first, b.first);
  return {first, std::max<Index>(0, std::min(a.end(), b.end()) - first)};
}

/// A rank sends from two buffers and receives into two: one of each travels while it works on the
/// other.
inline constexpr int kRoundsInFlight = 2;
inline constexpr int kBuffers = 2 * kRoundsInFlight;

struct Division {
  int ranks = 1;
  /// A smaller share is not worth its messages, so a short vector takes fewer ranks, or only one.
  Index least_share = 1 << 16;
  /// All the buffers then take a third of a share, and as much again where a GPU stages them.
  int buffers_in_share = 12;

  /// The room that each rank has for a vector. It never falls as the size grows.
  Index share_of(Index size) const {
    return std::max(divide_up<Index>(size, ranks), std::min(size, least_share));
  }
  bool divides(Index size) const { return share_of(size) < size; }
  /// The last ranks may have less than a share, or nothing.
  Span part_of(Index size, int rank) const {
    return overlap({rank * share_of(size), share_of(size)}, {0, size});
  }
  /// The elements of one buffer, for an operator on vectors of up to this size.
  Index buffer_for(Index size) const {
    return divides(size) ? divide_up<Index>(share_of(size), buffers_in_share) : 0;
  }
};

}  // namespace robin
