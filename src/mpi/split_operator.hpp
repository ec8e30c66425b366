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

 private:
  struct Round {
    std::vector<Parcel> outgoing;
    std::vector<Parcel> incoming;
    Index sent = 0;  // elements
    Index received = 0;
    std::unique_ptr<Operator> pack;  // null if there is nothing to do, as are the others
    std::unique_ptr<Operator> add;
    Transfers transfers;
  };

  /// Returns the fragments that other ranks want in each round, in the order of its buffer.
  std::vector<std::vector<Span>> exchange_requests(std::span<const Span> needed);
  std::unique_ptr<Operator> load(BlockedPlan plan) const;
  void start(Index round, Vector x);

  LocalBackend local_;
  Network& network_;
  std::shared_ptr<Buffers> buffers_;
  std::unique_ptr<Operator> own_terms_;
  std::vector<Round> rounds_;
};

}  // namespace robin::mpi
