#include "mpi/split_operator.hpp"

namespace robin::mpi {

SplitOperator::SplitOperator(const PlanShare& share, LocalBackend local, Network& network,
                             const std::function<std::shared_ptr<Buffers>(Index)>& buffers_of)
    : local_(local), network_(network) {
  const Needs needs = needs_of(share);
  std::vector<std::vector<Parcel>> by_round;
  std::vector<Parcel> incoming;
  for (const Parcel& parcel : schedule(network.collect(needs.parcels), share.buffer())) {
    if (parcel.from != share.rank() && parcel.to != share.rank()) continue;
    if (parcel.round >= std::ssize(by_round)) by_round.resize(parcel.round + 1);
    by_round[parcel.round].push_back(parcel);
    if (parcel.to == share.rank()) incoming.push_back(parcel);
  }
  for (const std::vector<Parcel>& parcels : by_round)
    rounds_.push_back(arrange(share, parcels, needs.fragments));
  SplitPlan split = split_plan(share, needs.fragments, incoming, std::ssize(rounds_));
  own_terms_ = load(std::move(split.local));
  for (std::size_t k = 0; k < rounds_.size(); ++k)
    rounds_[k].add = load(std::move(split.arrivals[k]));
  if (!rounds_.empty()) buffers_ = buffers_of(share.buffer());
}

SplitOperator::Round SplitOperator::arrange(const PlanShare& share, std::span<const Parcel> parcels,
                                            std::span<const Span> needed) {
  Transfers transfers;
  std::vector<std::vector<Span>> contents;
  for (const Parcel& parcel : parcels) {
    const std::span<Span> fragments = contents.emplace_back(parcel.fragments.size);
    if (parcel.to == share.rank()) {
      std::copy_n(&needed[parcel.fragments.first], fragments.size(), fragments.begin());
      network_.send(std::as_bytes(fragments), parcel.from, transfers);
    } else {
      network_.receive(std::as_writable_bytes(fragments), parcel.to, transfers);
    }
  }
  network_.finish(transfers);

  Round round;
  std::vector<Span> to_pack;
  for (std::size_t p = 0; p < parcels.size(); ++p) {
    const Parcel& parcel = parcels[p];
    const std::vector<Span> runs = runs_of(contents[p]);
    const bool unpacked = goes_unpacked(parcel, runs);
    if (parcel.to == share.rank()) {
      for (const Span run : unpacked ? runs : std::vector{Span{0, parcel.size}}) {
        round.incoming.push_back({parcel.from, {round.received, run.size}});
        round.received += run.size;
      }
    } else if (unpacked) {
      for (const Span run : runs)
        round.outgoing.push_back({parcel.to, {run.first - share.inputs().first, run.size}, true});
    } else {
      round.outgoing.push_back({parcel.to, {round.packed, parcel.size}});
      round.packed += parcel.size;
      to_pack.insert(to_pack.end(), runs.begin(), runs.end());
    }
  }
  round.pack = load(packing_plan(share, to_pack));
  return round;
}

// On the host, a message for each run costs less than copying them together, unless they are short.
bool SplitOperator::goes_unpacked(const Parcel& parcel, std::span<const Span> runs) const {
  constexpr Index kLongRun = 2048;
  return local_.backend.device_memory() == nullptr && parcel.size >= kLongRun * std::ssize(runs);
}

std::unique_ptr<BlockedOperator> SplitOperator::load(BlockedPlan plan) const {
  return plan.blocks.empty() ? nullptr : local_.backend.load(std::move(plan));
}

void SplitOperator::start(Index k, Vector x) {
  if (k >= std::ssize(rounds_)) return;
  Round& round = rounds_[k];
  const Index scalar = local_.scalar_bytes();
  if (round.pack) round.pack->apply(x, buffers_->outgoing(k));
  // Kernels read past the last row, where the other precision may have left what looks like NaN.
  local_.pad({buffers_->incoming(k).data, round.received});
  const auto packed = buffers_->for_sending(k, round.packed * scalar);
  const auto incoming = buffers_->for_receiving(k, round.received * scalar);
  const auto part = [&](auto* bytes, Span elements) {
    return std::span(bytes + elements.first * scalar, elements.size * scalar);
  };
  for (const Message& message : round.incoming)
    network_.receive(part(incoming.data(), message.elements), message.peer, round.receives);
  for (const Message& message : round.outgoing) {
    const std::byte* source = message.from_x ? elements_of<std::byte>(x) : packed.data();
    network_.send(part(source, message.elements), message.peer, round.sends);
  }
}

// The first rounds travel during the rank's own terms.
void SplitOperator::step(Step step, Vector x, Vector z, Vector y) {
  for (Index k = 0; k < kRoundsInFlight; ++k) start(k, x);
  if (own_terms_) own_terms_->step(step, x, z, y);
  add_arrivals(step.a, x, y);
}

// The CPU takes x·y within the step that finishes y, which saves a pass. So there the own terms
// come last: c·(y + (a/c)·arrivals) + own terms. A GPU needs that pass in either order.
double SplitOperator::step_and_dot(Step weights, Vector x, Vector y) {
  if (weights.c == 0 || local_.backend.device_memory() != nullptr) {
    step(weights, x, y, y);
    return own_terms_ ? local_.backend.dots(as_set(x), y)[0] : 0;
  }
  for (Index k = 0; k < kRoundsInFlight; ++k) start(k, x);
  add_arrivals(weights.a / weights.c, x, y);
  // Otherwise MPI may hold back an acknowledgement, and so a peer, throughout the own terms.
  network_.meet();
  return own_terms_ ? own_terms_->step_and_dot(weights, x, y) : 0;
}

// Each round travels while the one before it is added. The order of the sums is fixed, whenever
// the rows arrive.
void SplitOperator::add_arrivals(double scale, Vector x, Vector y) {
  for (Index k = 0; k < std::ssize(rounds_); ++k) {
    Round& round = rounds_[k];
    network_.finish(round.receives);
    buffers_->take_in(k, round.received * local_.scalar_bytes());
    if (round.add) round.add->step({scale, 0, 1}, buffers_->incoming(k), y, y);
    network_.finish(round.sends);
    start(k + kRoundsInFlight, x);
  }
}

}  // namespace robin::mpi
