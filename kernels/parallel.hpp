// Loops over the host's threads. Their bodies may throw.
#pragma once

#include <algorithm>
#include <atomic>
#include <functional>

#include "kernels/word.hpp"

namespace robin {

/// Calls work(share) for 0 ≤ share < shares, each on a thread of its own if one is free, and
/// otherwise on the calling thread. So a loop never waits for a thread that another job keeps from
/// its core. Throws the first exception, once all calls have ended.
void for_each_share(int shares, const std::function<void(int)>& work);

/// Calls work(first, end) for equal ranges that cover 0 ≤ i < count. A range goes to the same
/// thread each time, and so finds its data in that core's cache.
template <class Work>
void for_each_range(Index count, int threads, Work work) {
  const auto shares = static_cast<int>(std::min<Index>(count, threads));
  for_each_share(shares,
                 [&](int share) { work(count * share / shares, count * (share + 1) / shares); });
}

/// Calls work(i) for 0 ≤ i < count, each on the next thread that is free. After an exception no
/// more calls begin.
template <class Work>
void for_each_in_parallel(Index count, int threads, Work work) {
  std::atomic<Index> next = 0;
  for_each_share(static_cast<int>(std::min<Index>(count, threads)), [&](int /*share*/) {
    try {
      for (Index i = next++; i < count; i = next++) work(i);
    } catch (...) {
      next = count;
      throw;
    }
  });
}

/// The same for calls that are too short to be dealt out one by one.
template <class Work>
void for_each_in_batches(Index count, int threads, Work work) {
  constexpr Index kBatch = 1024;  // some tens of microseconds of work on half chains
  for_each_in_parallel(divide_up(count, kBatch), threads, [&](Index batch) {
    for (Index i = batch * kBatch; i < count && i < (batch + 1) * kBatch; ++i) work(i);
  });
}

}  // namespace robin
