// A loop over the host's threads whose body may throw.
#pragma once

#include <atomic>
#include <exception>

#include "kernels/word.hpp"

namespace robin {

/// Calls work(i) for 0 ≤ i < count, in any order. After an exception no more calls begin, and the
/// first one is thrown again. Only sources that are compiled with OpenMP may include this.
template <class Work>
void for_each_in_parallel(Index count, int threads, Work work) {
  std::atomic<bool> has_failed = false;
  std::exception_ptr failure;
#pragma omp parallel for schedule(dynamic) num_threads(threads) if (threads > 1 && count > 1)
  for (Index i = 0; i < count; ++i) {
    try {
      if (!has_failed) work(i);
    } catch (...) {
      if (!has_failed.exchange(true)) failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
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
