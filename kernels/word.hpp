// Packed words: node j (from 0, left to right) is bit j.
#pragma once

#include <cstdint>

#ifdef __CUDACC__
#define ROBIN_HD __host__ __device__
#else
#define ROBIN_HD
#endif

namespace robin {

using Word = std::uint64_t;
using Index = std::int64_t;

inline constexpr int kMaxNodes = 62;

ROBIN_HD constexpr Word bit(int node) { return Word{1} << node; }
ROBIN_HD constexpr Word low_bits(int count) { return bit(count) - 1; }
ROBIN_HD constexpr bool has(Word word, int node) { return ((word >> node) & 1) != 0; }

ROBIN_HD inline int count_bits(Word word) {
#ifdef __CUDA_ARCH__
  return __popcll(word);
#else
  return __builtin_popcountll(word);
#endif
}

/// The position of set bit number n, from 0, which must exist.
ROBIN_HD inline int nth_bit(Word word, int n) {
  for (; n > 0; --n) word &= word - 1;
#ifdef __CUDA_ARCH__
  return __ffsll(static_cast<long long>(word)) - 1;
#else
  return __builtin_ctzll(word);
#endif
}

ROBIN_HD inline Word reversed(Word word, int nodes) {
  Word result = 0;
  for (int j = 0; j < nodes; ++j) result |= ((word >> j) & 1) << (nodes - 1 - j);
  return result;
}

template <class T>
ROBIN_HD constexpr T divide_up(T amount, T unit) {
  return (amount + unit - 1) / unit;
}

}  // namespace robin
