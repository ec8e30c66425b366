// One rank's part of an operator. All ranks build it together, and take each step together.
#pragma once

#include "kernels/ranks/split_plan.hpp"
#include "mpi/buffers.hpp"
#include "mpi/local_backend.hpp"
#include "mpi/network.hpp"

namespace robin::mpi {

/// Takes the rank's own parts of the vectors.
class SplitOperator final : public Operator {
 public:
  /// `buffers_of` gives buffers of at least so many elements, and is asked only if rows travel.
  SplitOperator(const PlanShare& share, LocalBackend local, Network& network,
                const std::function<std::shared_ptr<Buffers>(Index)>& buffers_of);

  void step(Step step, Vector x, Vector z, Vector y) override;
  /// A step with z = y. Returns this rank's part of x·y.
  double step_and_dot(Step weights, Vector x, Vector y);

 private:
  struct Message {
    int peer;
    Span elements;  // of the round's buffer, or of x
    bool from_x = false;
  };
  struct Round {
    std::vector<Message> outgoing;
    std::vector<Message> incoming;
    Index packed = 0;  // elements
    Index received = 0;
    std::unique_ptr<Operator> pack;  // null if there is nothing to do, as are the others
    std::unique_ptr<Operator> add;
    Transfers sends;
    Transfers receives;
  };

  /// Tells the senders of a round's parcels what they hold, and lists the messages. `parcels` are
  /// this rank's, either way, and `needed` its own fragments.
  Round arrange(const PlanShare& share, std::span<const Parcel> parcels,
                std::span<const Span> needed);
  bool goes_unpacked(const Parcel& parcel, std::span<const Span> runs) const;
  std::unique_ptr<BlockedOperator> load(BlockedPlan plan) const;
  void start(Index round, Vector x);
  /// Adds `scale` times the terms of all rounds to y, once the first ones have been started.
  void add_arrivals(double scale, Vector x, Vector y);

  LocalBackend local_;
  Network& network_;
  std::shared_ptr<Buffers> buffers_;
  std::unique_ptr<BlockedOperator> own_terms_;
  std::vector<Round> rounds_;
};

}  // namespace robin::mpi
