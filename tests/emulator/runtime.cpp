// The emulator's devices, streams and memory.
#include <cuda_runtime.h>
#include <sys/mman.h>

#include <cstring>
#include <map>
#include <utility>
#include <vector>

#include "tests/emulator/emulator.hpp"

namespace emulator {

Device& device() {
  static Device instance;
  return instance;
}

Counters& counters() {
  static Counters instance;
  return instance;
}

namespace {

constexpr std::size_t kPage = 4096;
constexpr std::size_t kGuard = 16 * kPage;

/// Its last byte lies just before the guard.
struct Allocation {
  char* pages;
  std::size_t page_bytes;
  std::size_t bytes;
};

std::map<const char*, Allocation, std::greater<>> allocations;
std::map<const void*, std::vector<char>, std::greater<>> pinned;
/// The uploads since the last wait, each with the bytes that it has taken.
std::vector<std::pair<const char*, std::vector<char>>> in_flight;

bool is_pinned_range(const char* first, std::size_t bytes) {
  const auto found = pinned.lower_bound(first);
  return found != pinned.end() && first + bytes <= found->second.data() + found->second.size();
}

cudaError_t finish_uploads() {
  const bool are_intact = std::ranges::all_of(in_flight, [](const auto& upload) {
    return std::equal(upload.second.begin(), upload.second.end(), upload.first);
  });
  in_flight.clear();
  return are_intact ? cudaSuccess : cudaErrorLaunchFailure;
}

bool is_device_range(const void* start, std::size_t bytes) {
  const auto* first = static_cast<const char*>(start);
  const auto found = allocations.lower_bound(first);
  return found != allocations.end() && first + bytes <= found->first + found->second.bytes;
}

/// Where the processor has protection keys, they open and close all memory in one instruction.
int device_key() {
  static const int key = pkey_alloc(0, PKEY_DISABLE_ACCESS);
  return key;
}

void set_open(bool open) {
  if (device_key() >= 0) {
    pkey_set(device_key(), open ? 0 : PKEY_DISABLE_ACCESS);
    return;
  }
  for (const auto& [start, allocation] : allocations)
    mprotect(allocation.pages, allocation.page_bytes, open ? PROT_READ | PROT_WRITE : PROT_NONE);
}

cudaError_t copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) {
  const bool to_host = kind == cudaMemcpyDeviceToHost;
  if (!is_device_range(to_host ? from : to, bytes) || is_device_range(to_host ? to : from, 1))
    return cudaErrorInvalidValue;
  ++counters().copies;
  if (to_host) counters().bytes_to_host += static_cast<std::int64_t>(bytes);
  on_device([&] {
    std::memcpy(to, from, bytes);
    if (!to_host && device().faults.on_upload)
      device().faults.on_upload({static_cast<char*>(to), bytes});
  });
  return cudaSuccess;
}

}  // namespace

const char* allocation_of(const char* address) { return allocations.lower_bound(address)->first; }

}  // namespace emulator

inline namespace emulated_cuda {
using emulator::allocations;
using emulator::counters;
using emulator::device;

const char* cudaGetErrorName(cudaError_t status) {
  return status == cudaErrorInvalidConfiguration ? "cudaErrorInvalidConfiguration" : "cudaError";
}
const char* cudaGetErrorString(cudaError_t /*status*/) { return "emulated"; }

static thread_local cudaError_t last_error = cudaSuccess;

cudaError_t recorded(cudaError_t status) {
  if (status != cudaSuccess) last_error = status;
  return status;
}
cudaError_t cudaGetLastError() { return std::exchange(last_error, cudaSuccess); }

cudaError_t cudaDriverGetVersion(int* version) {
  *version = device().driver_version;
  return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int* count) {
  if (device().driver_version < CUDART_VERSION) return recorded(cudaErrorInsufficientDriver);
  *count = device().count;
  return recorded(*count > 0 ? cudaSuccess : cudaErrorNoDevice);
}

cudaError_t cudaSetDevice(int number) {
  return recorded(number >= 0 && number < device().count ? cudaSuccess : cudaErrorInvalidDevice);
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int number) {
  *properties = {"emulated GPU",
                 device().architecture / 10,
                 device().architecture % 10,
                 {{static_cast<char>(number)}}};
  return cudaSetDevice(number);
}

cudaError_t find_kernel_image() {
  if (device().has_only_newer_ptx) return recorded(cudaErrorUnsupportedPtxVersion);
  return recorded(device().has_image ? cudaSuccess : cudaErrorNoKernelImageForDevice);
}

cudaError_t cudaStreamCreate(cudaStream_t* stream) {
  *stream = new Stream;  // so that LeakSanitizer sees one that is not destroyed
  return cudaSuccess;
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  delete stream;
  return cudaSuccess;
}

cudaError_t cudaStreamSynchronize(cudaStream_t /*stream*/) {
  ++counters().host_waits;
  return recorded(emulator::finish_uploads());
}

cudaError_t cudaMalloc(void** address, std::size_t bytes) {
  using emulator::kGuard;
  *address = nullptr;
  if (device().has_failed) return recorded(cudaErrorLaunchFailure);
  if (bytes == 0) return cudaSuccess;
  if (counters().bytes_allocated + bytes > device().memory)
    return recorded(cudaErrorMemoryAllocation);
  const std::size_t page_bytes = (bytes + emulator::kPage - 1) / emulator::kPage * emulator::kPage;
  void* mapped =
      mmap(nullptr, page_bytes + 2 * kGuard, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) return recorded(cudaErrorMemoryAllocation);
  char* pages = static_cast<char*>(mapped) + kGuard;
  pkey_mprotect(pages, page_bytes, PROT_READ | PROT_WRITE, emulator::device_key());
  *address = pages + page_bytes - bytes;
  allocations[pages + page_bytes - bytes] = {pages, page_bytes, bytes};
  counters().bytes_allocated += bytes;
  // New memory holds NaN, and so does the slack before it, for any read that strays there.
  on_device([&] { std::memset(pages, 0xff, page_bytes); });
  return cudaSuccess;
}

cudaError_t cudaFree(void* address) {
  const auto found = allocations.find(static_cast<char*>(address));
  if (found == allocations.end())
    return recorded(address == nullptr ? cudaSuccess : cudaErrorInvalidValue);
  munmap(found->second.pages - emulator::kGuard, found->second.page_bytes + 2 * emulator::kGuard);
  counters().bytes_allocated -= found->second.bytes;
  allocations.erase(found);
  return cudaSuccess;
}

cudaError_t cudaMallocHost(void** address, std::size_t bytes) {
  std::vector<char> memory(bytes, '\xff');
  *address = memory.data();
  emulator::pinned[*address] = std::move(memory);
  counters().bytes_pinned += bytes;
  return cudaSuccess;
}

cudaError_t cudaFreeHost(void* address) {
  if (emulator::finish_uploads() != cudaSuccess) return recorded(cudaErrorLaunchFailure);
  const auto found = emulator::pinned.extract(address);
  if (!found) return recorded(cudaErrorInvalidValue);
  counters().bytes_pinned -= found.mapped().size();
  return cudaSuccess;
}

cudaError_t cudaMemGetInfo(std::size_t* free, std::size_t* total) {
  *total = device().memory;
  *free = *total - counters().bytes_allocated;
  return cudaSuccess;
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t /*stream*/) {
  if (kind == cudaMemcpyHostToDevice) {
    const auto* first = static_cast<const char*>(from);
    if (!emulator::is_pinned_range(first, bytes)) return recorded(cudaErrorInvalidValue);
    emulator::in_flight.emplace_back(first, std::vector<char>(first, first + bytes));
  }
  return recorded(emulator::copy(to, from, bytes, kind));
}

cudaError_t cudaMemcpy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) {
  if (kind == cudaMemcpyHostToDevice) ++counters().blocking_uploads;
  return recorded(emulator::copy(to, from, bytes, kind));
}

cudaError_t cudaMemsetAsync(void* data, int value, std::size_t bytes, cudaStream_t /*stream*/) {
  on_device([&] { std::memset(data, value, bytes); });
  return cudaSuccess;
}

void on_device(const std::function<void()>& work) {
  emulator::set_open(true);
  work();
  emulator::set_open(device().open_to_host);
}

}  // namespace emulated_cuda

bool emulator::has_error_left() { return cudaGetLastError() != cudaSuccess; }
