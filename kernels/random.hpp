// Seeded noise that depends on the element's index alone, so every back end and any number of
// threads fill a vector alike.
#pragma once

#include "kernels/word.hpp"

namespace robin {

/// The SplitMix64 finaliser.
ROBIN_HD constexpr std::uint64_t scramble(std::uint64_t value) {
  value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9ULL;
  value = (value ^ (value >> 27)) * 0x94d049bb133111ebULL;
  return value ^ (value >> 31);
}

/// Uniform in [mean − 1, mean + 1).
struct Noise {
  std::uint64_t seed = 0;
  double mean = 0;
  Index first = 0;  // the index of element 0, in a part of a longer vector

  ROBIN_HD double operator()(Index i) const {
    const std::uint64_t counter =
        (static_cast<std::uint64_t>(first + i) + 1) * 0x9e3779b97f4a7c15ULL;
    return static_cast<double>(scramble(scramble(seed) + counter) >> 11) * 0x1p-52 - 1 + mean;
  }
};

}  // namespace robin
