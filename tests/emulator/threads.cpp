// The emulator's grids, blocks and barriers.
#include <cuda_runtime.h>
#include <sanitizer/asan_interface.h>

#include <boost/context/fiber.hpp>
#include <cstdlib>
#include <cstring>
#include <numeric>
#include <random>
#include <unordered_set>
#include <vector>

#include "tests/emulator/emulator.hpp"

namespace emulator {
constexpr std::size_t kSharedLimit = 48 << 10;
}

namespace robin::emulated_gpu {
alignas(64) double shared_memory[emulator::kSharedLimit / sizeof(double) + 512];
}

namespace emulator {
namespace {

using boost::context::fiber;

constexpr unsigned kThreadLimit = 1024;
constexpr std::size_t kStackBytes = 32 << 10;

/// Hands out the one stack that belongs to a thread.
struct OwnStack {
  char* bottom;

  boost::context::stack_context allocate() const { return {kStackBytes, bottom + kStackBytes}; }
  void deallocate(boost::context::stack_context& /*stack*/) const {}
};

/// Threads that outlive launches, and run `body` each time they are resumed from idleness.
struct Threads {
  std::vector<char> stacks = std::vector<char>(kThreadLimit * kStackBytes);
  std::vector<fiber> fibers;
  fiber scheduler;
  const std::function<void()>* body = nullptr;
  bool at_barrier = false;
  std::size_t wrapping_bytes = 0;  // in this launch
  std::mt19937 random;
  std::unordered_set<std::uintptr_t> block_sectors;
  std::unordered_set<std::uintptr_t> warp_sectors;

  void yield() { scheduler = std::move(scheduler).resume(); }

  /// Returns whether the thread stopped at a barrier, and not at its end.
  bool advance(unsigned thread) {
    while (fibers.size() <= thread) {
      fibers.emplace_back(std::allocator_arg, OwnStack{&stacks[fibers.size() * kStackBytes]},
                          [this](fiber&& caller) -> fiber {
                            for (scheduler = std::move(caller);; yield()) (*body)();
                          });
    }
    threadIdx = {thread, 0, 0};
    at_barrier = false;
    fibers[thread] = std::move(fibers[thread]).resume();
    return at_barrier;
  }
};

Threads& threads() {
  static auto* const instance = new Threads;  // never unwound
  return *instance;
}

bool is_within_limits(const cudaLaunchConfig_t& config) {
  const dim3 grid = config.gridDim;
  const dim3 block = config.blockDim;
  return grid.x >= 1 && grid.x <= 0x7fffffff && grid.y >= 1 && grid.y <= 65535 && grid.z == 1 &&
         block.x >= 1 && block.x <= kThreadLimit && block.y == 1 && block.z == 1 &&
         config.dynamicSmemBytes <= kSharedLimit;
}

/// Returns false if the threads part ways at a barrier, or write past their shared memory.
bool run_block(std::size_t shared_bytes) {
  constexpr std::size_t kCanary = 4096;
  auto* shared = reinterpret_cast<unsigned char*>(robin::emulated_gpu::shared_memory);
  std::memset(shared, 0xff, shared_bytes + kCanary);
  ASAN_POISON_MEMORY_REGION(shared + shared_bytes, kCanary);
  bool together = true;
  std::vector<unsigned> order(blockDim.x);  // of the threads that have not ended
  std::iota(order.begin(), order.end(), 0);
  if (device().order == Order::kBackward) std::ranges::reverse(order);
  while (!order.empty()) {
    if (device().order == Order::kShuffled) std::ranges::shuffle(order, threads().random);
    std::erase_if(order, [](unsigned thread) { return !threads().advance(thread); });
    together = together && (order.empty() || order.size() == blockDim.x);
  }
  ASAN_UNPOISON_MEMORY_REGION(shared + shared_bytes, kCanary);
  counters().sectors += std::ssize(threads().block_sectors);
  counters().warp_sectors += std::ssize(threads().warp_sectors);
  if (device().count_sectors) threads().block_sectors = threads().warp_sectors = {};
  return together &&
         std::count(shared + shared_bytes, shared + shared_bytes + kCanary, 0xff) == kCanary;
}

}  // namespace
}  // namespace emulator

inline namespace emulated_cuda {

dim3 threadIdx, blockIdx, blockDim, gridDim;

void __syncthreads() {
  emulator::threads().at_barrier = true;
  emulator::threads().yield();
}

const void* routed(const void* address, bool is_scalar) {
  if (emulator::device().count_sectors) {
    const std::uintptr_t sector = reinterpret_cast<std::uintptr_t>(address) / 32;
    emulator::threads().block_sectors.insert(sector);
    emulator::threads().warp_sectors.insert(sector * 32 + threadIdx.x / 32);
  }
  const std::size_t wrap = emulator::threads().wrapping_bytes;
  if (wrap == 0 || !is_scalar) return address;
  const char* start = emulator::allocation_of(static_cast<const char*>(address));
  return start + (static_cast<const char*>(address) - start) % wrap;
}

cudaError_t run_grid(const cudaLaunchConfig_t& config, std::string_view signature,
                     const std::function<void()>& thread) {
  if (!emulator::is_within_limits(config)) return cudaErrorInvalidConfiguration;
  if (++emulator::counters().launches > emulator::device().good_launches)
    return cudaErrorLaunchFailure;
  const emulator::Faults& faults = emulator::device().faults;
  const bool is_faulty =
      !faults.kernels.empty() && signature.find(faults.kernels) != signature.npos;
  if (is_faulty && faults.on_launch) faults.on_launch();
  emulator::threads().wrapping_bytes = is_faulty ? faults.wrapping_bytes : 0;
  gridDim = config.gridDim;
  blockDim = config.blockDim;
  emulator::threads().body = &thread;
  bool sound = true;
  on_device([&] {
    const unsigned blocks = gridDim.x * gridDim.y;
    for (unsigned i = 0; i < blocks; ++i) {
      const unsigned block =
          emulator::device().order == emulator::Order::kForward ? i : blocks - 1 - i;
      if (is_faulty && static_cast<int>(block) == faults.skipped_block) continue;
      blockIdx = {block % gridDim.x, block / gridDim.x, 0};
      sound = emulator::run_block(config.dynamicSmemBytes) && sound;
    }
  });
  return sound ? cudaSuccess : cudaErrorLaunchFailure;
}

}  // namespace emulated_cuda
