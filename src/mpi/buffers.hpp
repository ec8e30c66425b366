// The memory through which a rank's rows come and go. All its operators share it.
#pragma once

#include "kernels/backend.hpp"

namespace robin::mpi {

class Buffers {
 public:
  /// `backend` is in doubles. With `direct`, MPI is handed a device's memory itself.
  Buffers(Backend& backend, Index size, bool direct);

  Index size() const { return storage_.vectors.size; }
  Vector outgoing(Index round) const { return storage_.vectors[number_of(round, true)]; }
  Vector incoming(Index round) const { return storage_.vectors[number_of(round, false)]; }

  /// Where MPI reads the first `bytes` of the outgoing buffer. Returns once all earlier work is
  /// over, so that the round's incoming buffer is free too.
  std::span<const std::byte> for_sending(Index round, Index bytes) const;
  /// Where MPI writes. `take_in` then brings that into the incoming buffer.
  std::span<std::byte> for_receiving(Index round, Index bytes) const;
  void take_in(Index round, Index bytes) const;

 private:
  static int number_of(Index round, bool outgoing) {
    return static_cast<int>(round % kRoundsInFlight) + (outgoing ? kRoundsInFlight : 0);
  }
  std::span<std::byte> seen_by_mpi(int number, Index bytes) const;

  Backend& backend_;
  Storage storage_;
  std::shared_ptr<std::byte> pinned_;  // a twin of `storage_`, if MPI cannot reach that
};

}  // namespace robin::mpi
