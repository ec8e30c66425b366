// The check that every solve on a GPU makes of its step, against faults that raise no error.
#include "engine/step_check.hpp"

#include <fmt/format.h>

#include <cstring>

#include "model/terms.hpp"
#include "tests/emulator/emulated_gpu.hpp"
#include "tests/support/helpers.hpp"
#include "tests/support/mocks.hpp"

namespace robin::test {
namespace {

class CheckedSteps : public InScratchFolder {
 protected:
  void TearDown() override {
    emulator::device() = {};
    InScratchFolder::TearDown();
  }

  static Outcome on_emulator(const std::string& job, const emulator::Faults& faults) {
    emulator::device().faults = faults;
    return cli(job + " --lambda 0.6pi --w 3 --d 1", emulated_gpu::make_backend);
  }
};

/// Every −1 that is uploaded, which is the weight of a bond, arrives a little larger.
template <class T>
void spoil_weights(std::span<char> bytes) {
  const T right = -1;
  const T wrong = -1.001F;
  for (std::size_t at = 0; at + sizeof(T) <= bytes.size(); at += sizeof(T)) {
    T found = 0;
    std::memcpy(&found, &bytes[at], sizeof(T));
    if (found == right) std::memcpy(&bytes[at], &wrong, sizeof(T));
  }
}

const emulator::Faults kSkippedTile{.kernels = emulated_gpu::kStepKernels, .skipped_block = 0};

TEST_F(CheckedSteps, CatchAWrongWeightASkippedTileAndAnIndexThatWrapsInEachPrecision) {
  for (const auto& [precision, kernels, spoil] :
       {std::tuple{"in doubles", "DevicePlanId", &spoil_weights<double>},
        {"in floats", "DevicePlanIf", &spoil_weights<float>}}) {
    for (const emulator::Faults& faults : {emulator::Faults{.on_upload = spoil},
                                           {.kernels = kernels, .skipped_block = 5},
                                           {.kernels = kernels, .wrapping_bytes = 1 << 17}}) {
      for (const std::string job :
           {"", " --engine spin", " --vectors right --eigenvectors v.npy"}) {
        const Outcome outcome = on_emulator("spectrum --N 18 --backend cuda" + job, faults);
        EXPECT_EQ(outcome.status, 1) << job;
        EXPECT_EQ(outcome.out, "");
        EXPECT_THAT(outcome.err, testing::AllOf(HasSubstr("failed its check"), HasSubstr(precision),
                                                HasSubstr("robin-report.json")));
      }
    }
  }
}

TEST_F(CheckedSteps, CatchAnyOneTileThatIsSkipped) {
  const auto backend = emulated_gpu::make_backend(0);
  const auto floats = backend->in_floats();
  const LinkTerms terms = hamiltonian_terms(Chain(example()), 13);
  const LinkLayout layout = link_layout(terms, *backend);
  const Storage room = backend->allocate(layout.size(), 2);
  const PlanWithRules planned = plan_with_rules(VectorSide::kLeft, terms, layout, 1);
  // Each block of the plan has a tile at least, and some hold a single state.
  for (int tile = 0; tile < std::ssize(planned.plan.blocks); ++tile) {
    emulator::device().faults = {.kernels = "DevicePlanIf", .skipped_block = tile};
    EXPECT_THROW(load_checked(planned, *backend, floats.get(), room.vectors), DeviceFault) << tile;
  }
}

TEST_F(CheckedSteps, CatchAnyOneCouplingWhoseWeightIsWrong) {
  const LinkTerms terms = hamiltonian_terms(Chain(example()), 14);
  const LinkLayout layout(terms, 8);
  const Storage room = cpu_backend().allocate(layout.size(), 2);
  for (const VectorSide side : {VectorSide::kLeft, VectorSide::kRight}) {
    const PlanWithRules planned = plan_with_rules(side, terms, layout, 1);
    for (std::size_t c = 0; c < planned.plan.couplings.size(); c += kSanitized ? 17 : 1) {
      const auto gpu =
          tampered_gpu([c](BlockedPlan& plan) { plan.couplings[c].weight += 1e-3; })(0, 0);
      EXPECT_THROW(load_checked(planned, *gpu, nullptr, room.vectors), DeviceFault) << c;
    }
  }
}

TEST_F(CheckedSteps, HoldThePlanItselfToTheRules) {
  const auto gpu = tampered_gpu({})(0, 0);
  const LinkTerms terms = hamiltonian_terms(Chain(example()), 12);
  const LinkLayout layout(terms, 7);
  const Storage room = gpu->allocate(layout.size(), 2);
  for (const VectorSide side : {VectorSide::kLeft, VectorSide::kRight}) {
    PlanWithRules planned = plan_with_rules(side, terms, layout, 1);
    planned.plan.neighbour_weight *= 1 + 1e-9;
    EXPECT_THROW(load_checked(planned, *gpu, nullptr, room.vectors), DeviceFault);
  }
}

TEST_F(CheckedSteps, RaiseNoFalseAlarm) {
  const auto gpu = emulated_gpu::make_backend(0);
  const auto floats = gpu->in_floats();
  std::mt19937 random(31);
  std::vector<Sector> sectors{{times_pi(0.5L)},
                              {times_pi(2 / 3.0L) + 1e-7, 1},
                              {times_pi(0.999L), 2},
                              kac(times_pi(1 / 3.0L), 0, 0),
                              fused(1.0, 2, 2)};
  for (int i = 0; i < (kSanitized ? 3 : 30); ++i)
    sectors.push_back(i % 3 == 0 ? random_two_edges(random, i - 9.5) : random_sector(random));
  for (const Sector& sector : sectors) {
    const Chain chain(sector);
    for (const int nodes : {1, 2, 9, 10}) {
      if (!chain.boundary().has_states(nodes)) continue;
      const LinkTerms terms = balanced(hamiltonian_terms(chain, nodes), chain);
      const LinkLayout layout = link_layout(terms, *gpu);
      const Storage room = gpu->allocate(layout.size(), 2);
      std::vector plans{plan_with_rules(VectorSide::kLeft, terms, layout, 1),
                        plan_with_rules(VectorSide::kRight, terms, layout, 1)};
      if (chain.boundary().has_spin_form()) {
        const SpinTerms spins = spin_terms(chain, nodes);
        plans.push_back(plan_with_rules(spins, spin_layout(spins, *gpu), 1));
      }
      for (const PlanWithRules& planned : plans)
        EXPECT_EQ(thrown<Error>([&] { load_checked(planned, *gpu, floats.get(), room.vectors); }),
                  "");
    }
  }
}

TEST_F(CheckedSteps, CostUnderTwoPerCentOfTheStepsOfAGroundState) {
  if (kSanitized) GTEST_SKIP() << "N = 24 takes minutes there";
  const auto gpu = emulated_gpu::make_backend(0);
  int steps = 0;
  emulator::device().faults = {.kernels = emulated_gpu::kStepKernels,
                               .on_launch = [&] { ++steps; }};
  // The solve itself is left to the CPU, which takes the same steps.
  EXPECT_THROW(
      solve(Chain(example()), 24, {}, *gpu, {.on_loaded = [] { throw Cancelled("enough"); }}),
      Cancelled);
  EXPECT_EQ(steps, 2);
  EXPECT_LT(steps, 0.02 * static_cast<double>(solve_on_cpu(example(), 24).steps));
}

TEST_F(CheckedSteps, MakeAutoWarnAndGoOnWithTheCpu) {
  for (const std::string job :
       {"spectrum --N 19 --verify", "--parity odd --max-n 21", "transfer --N 19"}) {
    if (kSanitized && !job.starts_with("spectrum")) continue;
    const Outcome outcome = on_emulator(job + " --format json", kSkippedTile);
    EXPECT_EQ(outcome.status, 0) << job;
    EXPECT_THAT(outcome.err,
                testing::StartsWith("robin-gpu: warning: using the CPU, since the GPU has failed"));
    EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1) << outcome.err;
    EXPECT_EQ(outcome.out, on_emulator(job + " --format json --backend cpu", {}).out);
  }
}

TEST_F(CheckedSteps, CountAKernelThatFailsAsAFault) {
  emulator::device().good_launches = 0;
  const Outcome outcome = on_emulator("spectrum --N 19", {});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, HasSubstr("failed its check: CUDA failed"));
}

TEST_F(CheckedSteps, LetTheCpuGoOnFromACheckpointAfterAFaultOnTheSecondSide) {
  const Json right = cli_json("spectrum --lambda 0.6pi --w 3 --d 1 --N 19 --measure --backend cpu");
  for (const std::string every : {"0", "1h"}) {
    int plans = 0;
    const GpuFactory failing_late = tampered_gpu([&](BlockedPlan& plan) {
      if (plan.size == 50'388 && ++plans == 2) plan.neighbour_weight *= 2;
    });
    const Outcome outcome =
        cli(fmt::format("spectrum --lambda 0.6pi --w 3 --d 1 --N 19 --measure --format json "
                        "--checkpoint {0}.ckpt --checkpoint-every {0}",
                        every),
            failing_late);
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_THAT(outcome.err, HasSubstr("using the CPU"));
    EXPECT_EQ(Json::parse(outcome.out)["expectations"], right.at("expectations"));
  }
}

TEST_F(CheckedSteps, MakeAScanGoOnWithoutTheGpuOrStop) {
  const std::string scan = "scan --parity odd --max-n 25 --out ";
  const Outcome forced = on_emulator(scan + "forced.db --backend cuda", kSkippedTile);
  EXPECT_EQ(forced.status, 1);
  EXPECT_THAT(forced.err, HasSubstr("failed its check"));
  if (kSanitized) return;
  // The largest size is one that the CPU's workers leave to the GPU.
  const Outcome outcome = on_emulator(scan + "a.db", kSkippedTile);
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, HasSubstr("going on without the emulated GPU"));
  EXPECT_THAT(cli("report a.db").out,
              testing::AllOf(HasSubstr("1.37"), testing::Not(HasSubstr("missing"))));
}

TEST_F(CheckedSteps, KeepAnOperatorOffAFaultyGpu) {
  Machine machine = own_machine();
  machine.make_gpu = emulated_gpu::make_backend;
  emulator::device().faults = kSkippedTile;
  EXPECT_THROW(Hamiltonian(example(), 8, {.hardware = Hardware::kCuda, .machine = &machine}),
               DeviceFault);
  const Hamiltonian h(example(), 19, {.machine = &machine});
  std::vector<double> x(h.dimension(), 1);
  std::vector<double> y = x;
  h.apply(x, x);
  Hamiltonian(example(), 19, {.hardware = Hardware::kCpu}).apply(y, y);
  EXPECT_EQ(largest_difference(x, y), 0);
}

}  // namespace
}  // namespace robin::test
