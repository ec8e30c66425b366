// A scan as a stream of tasks, one for each sequence of sizes.
#pragma once

#include "model/grid.hpp"
#include "scan/shard.hpp"
#include "storage/store.hpp"

namespace robin {

/// A solve of up to this many core-seconds runs on one core, beside others.
inline constexpr double kSmallSeconds = 5;

struct Scan {
  GridPoints grid;
  Options options;
  int max_nodes = 0;  // 0: each sector's default
  Shard shard{};
  int ranks_on_node = 1;
};

struct Task {
  SequenceKey key;
  std::shared_ptr<const Boundary> boundary;
  std::vector<int> sizes;  // none if the sector is empty or singular
  std::string singularity;
  double seconds = 0;  // on one core
  bool mine = true;    // this shard's
  Precision precision = Precision::kAuto;

  Demand demand(int nodes, const Capacity& capacity) const;
};

/// The points of a grid that no job could serve.
struct LeftOut {
  std::int64_t count = 0;
  std::vector<InvalidInput> first;  // a few of them, each with its reason
};

class TaskStream {
 public:
  explicit TaskStream(const Scan& scan);
  std::optional<Task> next();
  /// So far.
  const LeftOut& left_out() const { return left_out_; }

 private:
  Task task_at(Parity parity);
  void leave_out(const Message& more, const InvalidInput& reason);

  const Scan& scan_;
  std::unique_ptr<Backend> cpu_;  // the same on every machine, and so are the costs
  Dealer dealer_;
  std::int64_t next_point_ = 0;
  NamedSector point_;
  LeftOut left_out_;
};

/// Of this shard.
struct ScanForecast {
  std::int64_t sequences = 0;
  std::int64_t solves = 0;
  double bytes = 0;                    // of the largest solve
  double small_bytes = kProgramBytes;  // of the largest small one
  double seconds = 0;
  std::optional<OutOfMemory>
      shortage;  // the refusal of the first solve that the memory is too small for
  LeftOut left_out;
};

/// Throws InvalidInput if no point of the grid can be served.
ScanForecast forecast_scan(const Scan& scan, const Capacity& capacity);

}  // namespace robin
