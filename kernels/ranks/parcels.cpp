#include "kernels/ranks/parcels.hpp"

#include <map>

#include "kernels/cpu/host_limits.hpp"
#include "kernels/parallel.hpp"

namespace robin {
namespace {

/// Larger parcels would leave more of each buffer empty, and smaller ones make more messages.
constexpr Index kParcelsInBuffer = 4;

/// For each source block, by its first element and the length of its rows: a bit for each row.
using RowsRead = std::map<std::pair<Index, int>, std::vector<Word>>;

RowsRead rows_read(const PlanShare& share) {
  RowsRead read;
  for (const Piece& piece : share.pieces()) {
    for (const BlockCoupling& coupling : share.couplings_of(piece)) {
      std::vector<Word>& marks = read[{coupling.source, coupling.source_columns}];
      for (int row = piece.first_row; row < piece.first_row + piece.rows; ++row) {
        const int image = image_of(coupling, share.plan().row_maps.data(), row);
        if (image == kNoRow) continue;
        if (image / 64 >= std::ssize(marks)) marks.resize(image / 64 + 1);
        marks[image / 64] |= bit(image % 64);
      }
    }
  }
  return read;
}

}  // namespace

Needs needs_of(const PlanShare& share) {
  Needs needs;
  std::vector<Parcel>& parcels = needs.parcels;
  const auto take = [&](Span fragment, int owner) {
    if (owner == share.rank()) return;
    if (parcels.empty() || parcels.back().from != owner ||
        parcels.back().size + fragment.size > share.buffer() / kParcelsInBuffer)
      parcels.push_back({owner, share.rank(), 0, {std::ssize(needs.fragments), 0}});
    needs.fragments.push_back(fragment);
    parcels.back().size += fragment.size;
    ++parcels.back().fragments.size;
  };
  for (const auto& [block, marks] : rows_read(share)) {
    const auto [base, columns] = block;
    for (Index word = 0; word < std::ssize(marks); ++word) {
      for (Word rest = marks[word]; rest != 0; rest &= rest - 1)
        share.for_each_fragment({base + (64 * word + nth_bit(rest, 0)) * columns, columns}, take);
    }
  }
  return needs;
}

std::vector<Span> runs_of(std::span<const Span> fragments) {
  std::vector<Span> runs;
  for (const Span fragment : fragments) {
    if (runs.empty() || runs.back().end() != fragment.first) runs.push_back({fragment.first, 0});
    runs.back().size += fragment.size;
  }
  return runs;
}

// The receivers take turns, and each parcel goes in the first round that has room at both ends.
std::vector<Parcel> schedule(const std::vector<std::vector<Parcel>>& by_receiver, Index buffer) {
  std::size_t turns = 0;
  for (const auto& parcels : by_receiver) turns = std::max(turns, parcels.size());
  std::vector<std::vector<Index>> sending(by_receiver.size());  // how full each round's buffer is
  std::vector<std::vector<Index>> receiving(by_receiver.size());
  const auto filled = [](std::vector<Index>& rounds, Index round) -> Index& {
    if (round >= std::ssize(rounds)) rounds.resize(round + 1);
    return rounds[round];
  };
  std::vector<Parcel> scheduled;
  for (std::size_t turn = 0; turn < turns; ++turn) {
    for (const auto& parcels : by_receiver) {
      if (turn >= parcels.size()) continue;
      Parcel& parcel = scheduled.emplace_back(parcels[turn]);
      for (;; ++parcel.round) {
        const Index packed = filled(sending[parcel.from], parcel.round);
        parcel.offset = filled(receiving[parcel.to], parcel.round);
        if (std::max(packed, parcel.offset) + parcel.size <= buffer) break;
      }
      sending[parcel.from][parcel.round] += parcel.size;
      receiving[parcel.to][parcel.round] += parcel.size;
    }
  }
  return scheduled;
}

void Traffic::add(const BlockedPlan& plan, Division division, int steps) {
  for_each_in_parallel(division.ranks, cpu::threads_or_default(0), [&](Index rank) {
    for (const Parcel& parcel : needs_of({plan, division, static_cast<int>(rank)}).parcels) {
      received[rank] += steps * parcel.size;
      std::atomic_ref(sent[parcel.from]) += steps * parcel.size;
    }
  });
}

}  // namespace robin
