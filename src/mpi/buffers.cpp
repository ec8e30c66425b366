#include "mpi/buffers.hpp"

namespace robin::mpi {

Buffers::Buffers(Backend& backend, Index size, bool direct)
    : backend_(backend), storage_(backend.allocate(size, kBuffers)) {
  if (const DeviceMemory* device = backend.device_memory(); device != nullptr && !direct)
    pinned_ = device->allocate_pinned(size * kBuffers * Index{sizeof(double)});
}

std::span<std::byte> Buffers::seen_by_mpi(int number, Index bytes) const {
  return {pinned_ ? pinned_.get() + number * size() * Index{sizeof(double)}
                  : elements_of<std::byte>(storage_.vectors[number]),
          static_cast<std::size_t>(bytes)};
}

std::span<const std::byte> Buffers::for_sending(Index round, Index bytes) const {
  const std::span<std::byte> seen = seen_by_mpi(number_of(round, true), bytes);
  if (pinned_) {
    backend_.device_memory()->copy_to_host(elements_of<std::byte>(outgoing(round)), seen);
  } else {
    backend_.wait();
  }
  return seen;
}

std::span<std::byte> Buffers::for_receiving(Index round, Index bytes) const {
  return seen_by_mpi(number_of(round, false), bytes);
}

void Buffers::take_in(Index round, Index bytes) const {
  if (!pinned_) return;
  backend_.device_memory()->copy_to_device(for_receiving(round, bytes),
                                           elements_of<std::byte>(incoming(round)));
}

}  // namespace robin::mpi
