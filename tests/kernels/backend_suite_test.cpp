// The suites on the CPU, on emulated CUDA in three thread orders, and on a real GPU. Under mpirun,
// the first two run over all the ranks.
#include "tests/suites/backend_suite.hpp"

#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/cuda/cuda_backend.hpp"
#include "tests/emulator/emulated_gpu.hpp"
#include "tests/mpi/team.hpp"

namespace robin::test {
namespace {

struct OpenedBackend {
  ~OpenedBackend() {
    backend.reset();
    team.reset();
    EXPECT_EQ(emulator::counters().bytes_allocated, 0U);
    emulator::device() = {};
  }

  std::unique_ptr<Team> team;
  std::unique_ptr<Backend> backend;
};

const auto kBackends =
    testing::Values("cpu", "emulated_forward", "emulated_backward", "emulated_shuffled", "device");
INSTANTIATE_TEST_SUITE_P(All, BackendSuite, kBackends, kNameOfBackend);
INSTANTIATE_TEST_SUITE_P(All, SolverSuite, kBackends, kNameOfBackend);
INSTANTIATE_TEST_SUITE_P(Single, BackendSuite,
                         testing::Values("cpu_floats", "emulated_floats", "device_floats"),
                         kNameOfBackend);
const auto kOnRanks = testing::Values("ranks_cpu", "ranks_emulated");
INSTANTIATE_TEST_SUITE_P(Ranks, BackendSuite, kOnRanks, kNameOfBackend);
INSTANTIATE_TEST_SUITE_P(Ranks, SolverSuite, kOnRanks, kNameOfBackend);
INSTANTIATE_TEST_SUITE_P(Ranks, ReferenceSuite, kOnRanks, kNameOfBackend);
INSTANTIATE_TEST_SUITE_P(RanksSingle, BackendSuite,
                         testing::Values("ranks_cpu_floats", "ranks_emulated_floats"),
                         kNameOfBackend);

}  // namespace

std::shared_ptr<Backend> open_for_suite(const std::string& name, std::string& reason) {
  const auto opened = std::make_shared<OpenedBackend>();
  if (name.starts_with("ranks")) {
    reason = "ctest runs this under mpirun, on rank 0";
    if (is_under_mpirun()) opened->team = std::make_unique<Team>();
    if (opened->team && opened->team->leads())
      opened->backend = opened->team->open(name.starts_with("ranks_emulated"));
  } else if (name.starts_with("cpu")) {
    opened->backend = cpu::make_backend(3);
  } else if (name.starts_with("device")) {
    reason = "no CUDA device";
    if (gpu::device_count() > 0) opened->backend = gpu::make_backend(0);
  } else {
    using enum emulator::Order;
    emulator::device().order = name.ends_with("forward")    ? kForward
                               : name.ends_with("backward") ? kBackward
                                                            : kShuffled;
    opened->backend = emulated_gpu::make_backend(0);
  }
  return {opened, opened->backend.get()};
}

}  // namespace robin::test
