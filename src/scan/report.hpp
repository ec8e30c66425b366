// Any number of stores, merged and extrapolated.
#pragma once

#include "scan/store.hpp"

namespace robin {

/// The status of a sequence that lacks sizes which were asked for.
inline constexpr const char* kIncomplete = "incomplete";
/// And of one that has them all, but some weight that they do not resolve.
inline constexpr const char* kUnresolved = "unresolved";

struct ReportedSequence {
  std::string status;
  std::string message;
  std::vector<int> missing;
  Sequence sequence;
};

struct ReportedPoint {
  SequenceKey key;     // but for its parity
  std::string status;  // the gravest of its sequences'
  std::vector<ReportedSequence> sequences;
};

/// In a fixed order that does not depend on the stores'. `wanted` may leave sequences out.
std::vector<ReportedPoint> read_report(const std::vector<std::string>& paths,
                                       const std::function<bool(const SequenceKey&)>& wanted = {});

}  // namespace robin
