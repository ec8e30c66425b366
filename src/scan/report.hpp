// Any number of stores, merged and extrapolated.
#pragma once

#include "storage/store.hpp"

namespace robin {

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

/// The verdict on a sequence that has these sizes, which a scan gives too.
ReportedSequence report_sequence(const StoredSequence& stored,
                                 const std::map<int, SolvedSize>& found);

/// In a fixed order that does not depend on the stores'. `wanted` may leave sequences out.
std::vector<ReportedPoint> read_report(const ReportJob& job,
                                       const std::function<bool(const SequenceKey&)>& wanted = {});

}  // namespace robin
