// The emulator is worth something only if it catches faults. Each test commits one.
#include <gtest/gtest.h>

#include <cmath>

#include "kernels/cuda/staging.cuh"
#include "tests/emulator/emulator.hpp"

namespace robin::gpu {
namespace {

void neighbour_kernel(double* out, bool barrier) {
  shared_memory[threadIdx.x] = threadIdx.x;
  if (barrier) __syncthreads();
  out[threadIdx.x] = shared_memory[threadIdx.x / 2];
}

void write_kernel(double* out, int index) { out[index] = 1; }
void write_shared_kernel(int index) { shared_memory[index] = 1; }
void parting_kernel() {
  if (threadIdx.x < 32) __syncthreads();
}

class Emulator : public testing::Test {
 protected:
  void TearDown() override { emulator::device() = {}; }

  bool neighbours_are_right(emulator::Order order, bool barrier) {
    emulator::device().order = order;
    context_.launch(neighbour_kernel, {dim3(1), kThreads * sizeof(double)}, data(), barrier);
    std::vector<double> host(kThreads);
    context_.to_host(data(), host.size(), host.data());
    for (int i = 0; i < kThreads; ++i) {
      if (host[i] != std::floor(i / 2.0)) return false;
    }
    return true;
  }
  double* data() { return buffer_.as<double>(); }

  Context context_{0};
  Buffer buffer_{kThreads};
};

using EmulatorDeathTest = Emulator;

TEST_F(Emulator, CatchesAMissingBarrierThatOneOrderHides) {
  using enum emulator::Order;
  for (const auto order : {kForward, kBackward, kShuffled}) {
    EXPECT_TRUE(neighbours_are_right(order, true));
    EXPECT_EQ(neighbours_are_right(order, false), order == kForward);
  }
}

TEST_F(Emulator, CatchesABarrierThatNotAllThreadsReach) {
  EXPECT_THROW(context_.launch(parting_kernel, {dim3(1)}), Error);
}

TEST_F(Emulator, RefusesLaunchesOverTheLimitsOfADevice) {
  context_.launch(write_kernel, {dim3(2, 3), kMaxSharedBytes}, data(), 0);
  EXPECT_THROW(context_.launch(write_kernel, {dim3(1), kMaxSharedBytes + 8}, data(), 0), Error);
  EXPECT_THROW(context_.launch(write_kernel, {dim3(1, 65536)}, data(), 0), Error);
  EXPECT_THROW(context_.launch(write_kernel, {dim3(0)}, data(), 0), Error);
  const cudaLaunchConfig_t too_many_threads{dim3(1), dim3(1025), 0, nullptr};
  EXPECT_EQ(taken(cudaLaunchKernelEx(&too_many_threads, write_kernel, data(), 0)),
            cudaErrorInvalidConfiguration);
}

TEST_F(Emulator, RefusesACopyPastTheEndOfABuffer) {
  std::vector<double> host(kThreads + 1);
  EXPECT_THROW(context_.to_host(data(), host.size(), host.data()), Error);
}

TEST_F(Emulator, CatchesAnErrorThatIsLeftBehind) {
  EXPECT_NE(cudaSetDevice(7), cudaSuccess);
  EXPECT_NE(cudaGetLastError(), cudaSuccess);
  EXPECT_EQ(cudaGetLastError(), cudaSuccess);
}

TEST_F(Emulator, CatchesAnUploadWhoseSourceIsNotPinnedOrChanges) {
  const double pageable = 1;
  EXPECT_THROW(context_.post_to_device(&pageable, sizeof pageable, data()), Error);
  const auto pinned = Staging(context_).allocate_pinned(8);
  context_.post_to_device(pinned.get(), 8, data());
  context_.wait();
  context_.post_to_device(pinned.get(), 8, data());
  *pinned ^= std::byte{1};
  EXPECT_THROW(context_.wait(), Error);
}

TEST_F(EmulatorDeathTest, CatchesAnAccessOutOfBounds) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  context_.launch(write_kernel, {dim3(1)}, data(), kThreads - 1);
  EXPECT_DEATH(context_.launch(write_kernel, {dim3(1)}, data(), kThreads), "");

  context_.launch(write_shared_kernel, {dim3(1), 64}, 7);
  // ASan stops the write itself; without it, the launch fails.
  const auto overrun = [&] {
    try {
      context_.launch(write_shared_kernel, {dim3(1), 64}, 8);
    } catch (const Error&) {
      std::abort();
    }
  };
  EXPECT_DEATH(overrun(), "");
}

TEST_F(EmulatorDeathTest, CatchesADevicePointerReadOnTheHost) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  const volatile double* on_device = data();
  EXPECT_DEATH(EXPECT_EQ(+*on_device, 0), "");
}

}  // namespace
}  // namespace robin::gpu
