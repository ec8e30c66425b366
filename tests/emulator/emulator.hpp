// A CUDA device made of fibers, for tests. The kernels and their launch code are compiled
// unchanged by the host compiler, against the stand-in headers in include/.
//
// - Each thread is a fiber that runs from one barrier to the next, in a chosen order.
// - Shared memory starts as NaN, and ends where the launch says.
// - Device memory ends at a guard page, and the host cannot touch it.
// - An upload that does not block needs pinned memory, which must not change before the next wait.
// - A failed call leaves its error behind, until that is read.
// - Launches are held to the limits of a real device.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>

namespace emulator {

enum class Order { kForward, kBackward, kShuffled };

/// What a broken card or a wrong kernel might do without any error.
struct Faults {
  std::string kernels{};  // those whose mangled signature holds this; none if it is empty
  int skipped_block = -1;
  std::size_t wrapping_bytes = 0;  // their reads of scalars wrap so far into an allocation
  std::function<void()> on_launch{};
  std::function<void(std::span<char>)> on_upload{};  // may change what arrives
};

struct Device {
  Order order = Order::kForward;
  int driver_version = 13000;  // 0: no driver
  int count = 1;
  int architecture = 75;
  bool has_image = true;
  bool has_only_newer_ptx = false;
  bool has_failed = false;                 // in an earlier kernel
  std::int64_t good_launches = INT64_MAX;  // after which kernels fail
  bool open_to_host = false;               // its memory, as it is to a CUDA-aware MPI
  std::size_t memory = std::size_t{1} << 32;
  bool count_sectors = false;
  Faults faults{};
};

struct Counters {
  std::int64_t launches = 0;
  std::int64_t host_waits = 0;
  std::int64_t copies = 0;
  std::int64_t blocking_uploads = 0;
  std::int64_t bytes_to_host = 0;
  std::size_t bytes_allocated = 0;
  std::size_t bytes_pinned = 0;
  /// The distinct 32-byte sectors that __ldg reads in each thread block: its traffic from the
  /// second-level cache, if the first level keeps all that a block touches.
  std::int64_t sectors = 0;
  /// The same for each warp, which is what the first level is asked for at least.
  std::int64_t warp_sectors = 0;
};

Device& device();
/// Takes it away too.
bool has_error_left();
Counters& counters();

/// The start of the allocation on the device that holds an address.
const char* allocation_of(const char* address);

}  // namespace emulator
