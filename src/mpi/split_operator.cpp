#include "mpi/split_operator.hpp"

namespace robin::mpi {

SplitOperator::SplitOperator(const PlanShare& share, LocalBackend local, Network& network,
                             const std::function<std::shared_ptr<Buffers>(Index)>& buffers_of)
    : local_(local), network_(network) {
  const Needs needs = needs_of(share);
  std::vector<Parcel> incoming;
  for (const Parcel& parcel : schedule(network.collect(needs.parcels), share.buffer())) {
    if (parcel.from != share.rank() && parcel.to != share.rank()) continue;
    if (parcel.round >= std::ssize(rounds_)) rounds_.resize(parcel.round + 1);
    Round& round = rounds_[parcel.round];
    if (parcel.from == share.rank()) {
      round.outgoing.push_back(parcel);
      round.sent += parcel.size;
    } else {
      round.incoming.push_back(parcel);
      round.received += parcel.size;
      incoming.push_back(parcel);
    }
  }
  const std::vector<std::vector<Span>> requested = exchange_requests(needs.fragments);
  SplitPlan split = split_plan(share, needs.fragments, incoming, std::ssize(rounds_));
  own_terms_ = load(std::move(split.local));
  for (std::size_t k = 0; k < rounds_.size(); ++k) {
    rounds_[k].pack = load(packing_plan(share, requested[k]));
    rounds_[k].add = load(std::move(split.arrivals[k]));
  }
  if (!rounds_.empty()) buffers_ = buffers_of(share.buffer());
}

std::vector<std::vector<Span>> SplitOperator::exchange_requests(std::span<const Span> needed) {
  std::vector<std::vector<Span>> requested;
  for (Round& round : rounds_) {
    Index count = 0;
    for (const Parcel& parcel : round.outgoing) count += parcel.fragments.size;
    std::span<Span> rest = requested.emplace_back(count);
    for (const Parcel& parcel : round.outgoing) {
      network_.receive(std::as_writable_bytes(rest.first(parcel.fragments.size)), parcel.to,
                       round.transfers);
      rest = rest.subspan(parcel.fragments.size);
    }
    for (const Parcel& parcel : round.incoming) {
      network_.send(std::as_bytes(needed.subspan(parcel.fragments.first, parcel.fragments.size)),
                    parcel.from, round.transfers);
    }
    network_.finish(round.transfers);
  }
  return requested;
}

std::unique_ptr<Operator> SplitOperator::load(BlockedPlan plan) const {
  return plan.blocks.empty() ? nullptr : local_.backend.load(std::move(plan));
}

void SplitOperator::start(Index k, Vector x) {
  if (k >= std::ssize(rounds_)) return;
  Round& round = rounds_[k];
  const Index scalar = local_.scalar_bytes();
  if (round.pack) round.pack->apply(x, buffers_->outgoing(k));
  // Kernels read past the last row, where the other precision may have left what looks like NaN.
  local_.pad({buffers_->incoming(k).data, round.received});
  const auto outgoing = buffers_->for_sending(k, round.sent * scalar);
  const auto incoming = buffers_->for_receiving(k, round.received * scalar);
  for (const Parcel& parcel : round.incoming) {
    network_.receive(incoming.subspan(parcel.receive_offset * scalar, parcel.size * scalar),
                     parcel.from, round.transfers);
  }
  for (const Parcel& parcel : round.outgoing) {
    network_.send(outgoing.subspan(parcel.send_offset * scalar, parcel.size * scalar), parcel.to,
                  round.transfers);
  }
}

// The first rounds travel during the rank's own terms, and each later one while the round before
// it is added. The order of the sums is fixed, whenever the rows arrive.
void SplitOperator::step(Step step, Vector x, Vector z, Vector y) {
  for (Index k = 0; k < kRoundsInFlight; ++k) start(k, x);
  if (own_terms_) own_terms_->step(step, x, z, y);
  for (Index k = 0; k < std::ssize(rounds_); ++k) {
    Round& round = rounds_[k];
    network_.finish(round.transfers);
    buffers_->take_in(k, round.received * local_.scalar_bytes());
    if (round.add) round.add->step({step.a, 0, 1}, buffers_->incoming(k), y, y);
    start(k + kRoundsInFlight, x);
  }
}

}  // namespace robin::mpi
