// Holds a back end to the word-by-word rules, to the CPU and to closed forms, in seconds.
#pragma once

#include "robin/results.hpp"

namespace robin {

/// A check of the CPU or of a GPU, which takes seconds.
struct SelftestJob {
  Options options{};  ///< which choose the back end
};

/// One comparison of the self-test.
struct Check {
  std::string name;
  double difference;  ///< NaN if the check threw
  double allowed;
  std::string failure{};

  bool passed() const { return difference <= allowed; }
};

/// Every check, with what a bug report should say of the machine.
struct SelftestResult {
  Platform platform;
  std::int64_t free_memory = 0;
  std::string compiler{};
  std::string cuda{};  ///< the versions of its runtime and driver
  std::vector<Check> checks{};
};

SelftestResult run(const SelftestJob& job);

}  // namespace robin
