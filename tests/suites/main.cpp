// robin-gpu-tests [DEVICE | cpu]: the suites on one real GPU, by default the first. It needs
// neither MPI nor the emulator, so the kit can carry it. With `cpu`, it rehearses them there.
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/cuda/cuda_backend.hpp"
#include "parsing/values.hpp"
#include "tests/suites/backend_suite.hpp"

namespace robin::test {
namespace {

std::optional<int> chosen_gpu = 0;

INSTANTIATE_TEST_SUITE_P(All, BackendSuite, testing::Values("doubles", "floats"), kNameOfBackend);
INSTANTIATE_TEST_SUITE_P(All, SolverSuite, testing::Values("doubles"), kNameOfBackend);
INSTANTIATE_TEST_SUITE_P(All, ReferenceSuite, testing::Values("doubles"), kNameOfBackend);

#ifdef ROBIN_HAS_CUDA
TEST(Baselines, EqualTheLiteralModel) {
  if (!chosen_gpu) GTEST_SKIP() << "they run on a GPU only";
  check_baselines(*gpu::make_backend(*chosen_gpu),
                  [](const LinkTerms& terms) { return gpu::make_baselines(*chosen_gpu, terms); });
}
#endif

}  // namespace

// A GPU that cannot be opened is a failure here, and no reason to skip.
std::shared_ptr<Backend> open_for_suite(const std::string& /*name*/, std::string& /*reason*/) {
  return chosen_gpu ? gpu::make_backend(*chosen_gpu) : cpu::make_backend();
}

}  // namespace robin::test

int main(int argc, char** argv) try {
  testing::InitGoogleMock(&argc, argv);
  if (argc > 1 && argv[1] == std::string("cpu")) {
    robin::test::chosen_gpu.reset();
  } else if (argc > 1) {
    robin::test::chosen_gpu = robin::parse_integer(argv[1]);
  }
  return RUN_ALL_TESTS();
} catch (const std::exception& error) {
  std::fprintf(stderr, "usage: robin-gpu-tests [DEVICE | cpu]: %s\n", error.what());
  return 2;
}
