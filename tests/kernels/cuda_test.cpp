// What is particular to the CUDA back end, on the emulator.
#include <sys/mman.h>

#include "bench/optional/baselines.hpp"
#include "checks/selftest.hpp"
#include "engine/operators.hpp"
#include "kernels/cuda/cuda_backend.hpp"
#include "kernels/plan/live_terms.hpp"
#include "model/terms.hpp"
#include "solver/krylov.hpp"
#include "tests/emulator/emulated_gpu.hpp"
#include "tests/suites/backend_suite.hpp"
#include "tests/support/mocks.hpp"
#include "vectors/eigenvectors.hpp"

namespace robin::test {
namespace {

class EmulatedCuda : public testing::Test {
 protected:
  void TearDown() override { emulator::device() = {}; }
};

TEST_F(EmulatedCuda, AForkedProcessIsToldWhyItHasNoGpu) {
  const auto backend = emulated_gpu::make_backend(0);
  const auto solve_in_child = [] {
    const Outcome outcome =
        cli("spectrum --lambda 1 --N 4 --backend cuda", emulated_gpu::make_backend);
    std::cerr << outcome.err;
    std::_Exit(outcome.status);
  };
  EXPECT_EXIT(solve_in_child(), testing::ExitedWithCode(4), "forked.*spawn");
}

TEST_F(EmulatedCuda, EachKindOfMissingGpuHasItsOwnMessage) {
  const std::string job = "spectrum --lambda 0.6pi --N 14 ";
  const auto expect_refusal = [&](const emulator::Device& device, const std::string& more,
                                  const char* reason) {
    emulator::device() = device;
    const Outcome forced = cli(job + more + " --backend cuda", emulated_gpu::make_backend);
    EXPECT_EQ(forced.status, 4);
    EXPECT_EQ(forced.out, "");
    EXPECT_THAT(forced.err, HasSubstr(reason));
    const Outcome automatic = cli(job + more, emulated_gpu::make_backend);
    EXPECT_EQ(automatic.status, 0);
    EXPECT_THAT(automatic.out, HasSubstr("engine on cpu"));
    EXPECT_THAT(automatic.err, HasSubstr(reason));
  };
  expect_refusal({.driver_version = 0}, "", "no NVIDIA driver");
  expect_refusal({.driver_version = 11040}, "", "too old: it supports CUDA 11.4");
  expect_refusal({.count = 0}, "", "no CUDA device is visible");
  expect_refusal({.has_image = false}, "", "-DCMAKE_CUDA_ARCHITECTURES=75");
  expect_refusal({.architecture = 70, .has_image = false}, "", "install CUDA 12 and");
  expect_refusal({.architecture = 90, .has_only_newer_ptx = true}, "",
                 "-DCMAKE_CUDA_ARCHITECTURES=90");
  expect_refusal({.count = 2}, "--device 2", "--device runs from 0 to 1");
  expect_refusal({.memory = 1 << 16}, "", "too little device memory");
}

TEST_F(EmulatedCuda, OnlyALackOfMemoryIsCalledOne) {
  const auto backend = emulated_gpu::make_backend(0);
  emulator::device().memory = 1 << 20;
  EXPECT_THROW(backend->allocate(1 << 20, 1), OutOfMemory);
  emulator::device().has_failed = true;
  EXPECT_THAT(thrown<Error>([&] { backend->allocate(1, 1); }), HasSubstr("CUDA failed"));
}

TEST_F(EmulatedCuda, AFailedCallLeavesNoErrorForTheNext) {
  const auto backend = emulated_gpu::make_backend(0);
  const Storage storage = backend->allocate(100, 2);
  const VectorSet v = storage.vectors;
  std::vector<double> too_long(1 << 16);
  const std::vector<std::pair<emulator::Device, std::function<void()>>> failures{
      {{.good_launches = 0}, [&] { backend->dots(v.first(1), v[1]); }},
      {{.has_failed = true}, [&] { backend->allocate(1, 1); }},
      {{.memory = 0}, [&] { backend->allocate(1, 1); }},
      {{.has_image = false}, [] { emulated_gpu::make_backend(0); }},
      {{.count = 0}, [] { emulated_gpu::make_backend(0); }},
      {{}, [&] { backend->download(v[1], 0, too_long); }}};
  for (const auto& [device, fail] : failures) {
    emulator::device() = device;
    EXPECT_NE(thrown<Error>(fail), "");
    emulator::device() = {};
    EXPECT_FALSE(emulator::has_error_left());
  }
}

TEST_F(EmulatedCuda, TheHostWaitsOncePerArnoldiStepAndGetsNoVector) {
  const auto backend = emulated_gpu::make_backend(0);
  const LinkTerms terms = hamiltonian_terms(Chain(example()), 12);
  const LinkLayout layout = link_layout(terms, *backend);
  const auto op = backend->load(link_plan(terms, layout));
  const Storage storage = backend->allocate(layout.size(), 3);
  const VectorSet v = storage.vectors;
  backend->fill(v[0], {1});
  backend->orthonormalize(v.first(0), v[0]);

  const emulator::Counters before = emulator::counters();
  for (int step = 0; step < 4; ++step) op->step({0.1, 0.1, -1}, v[step % 2], v[2], v[1 - step % 2]);
  EXPECT_EQ(emulator::counters().host_waits, before.host_waits);
  backend->orthonormalize(v.first(1), v[1]);
  EXPECT_EQ(emulator::counters().host_waits, before.host_waits + 1);
  op->three_term({}, v[1], 1, v[2]);
  EXPECT_EQ(emulator::counters().host_waits, before.host_waits + 2);

  const Eigenvalues found = solve(Chain(example()), 12, {}, *backend);
  EXPECT_LT(emulator::counters().host_waits - before.host_waits, found.steps / 2);
  EXPECT_LT(emulator::counters().bytes_to_host - before.bytes_to_host, 8 * layout.size());
}

TEST_F(EmulatedCuda, AnArnoldiStepWaitsOnceAndNoUploadBlocks) {
  constexpr int kCapacity = 24;
  const auto backend = emulated_gpu::make_backend(0);
  const LinkTerms terms = hamiltonian_terms(Chain(example()), 10);
  const auto op = backend->load(link_plan(terms, link_layout(terms, *backend)));
  const Storage storage = backend->allocate(terms.size(kBinomials), kCapacity + 1);
  const VectorSet v = storage.vectors;
  for (const bool symmetric : {false, true}) {
    Krylov krylov(kCapacity, symmetric);
    backend->fill(v[0], {1});
    krylov.begin(*backend, v);
    const emulator::Counters before = emulator::counters();
    for (int steps = 1; steps <= 2 * kCapacity; ++steps) {
      const std::int64_t launches = emulator::counters().launches;
      op->apply(v[krylov.size], v[krylov.size + 1]);
      krylov.extend(*backend, v, {});
      EXPECT_LE(emulator::counters().launches - launches, symmetric ? 8 : 6);
      if (krylov.size == kCapacity)
        krylov.truncate(*backend, v, krylov.ritz_values(Order::kAscending), 8);
      EXPECT_EQ(emulator::counters().host_waits - before.host_waits, steps);
    }
    EXPECT_EQ(emulator::counters().blocking_uploads, before.blocking_uploads);
  }
}

TEST_F(EmulatedCuda, CoefficientsArriveWholeHoweverManyAreOnTheirWay) {
  const auto backend = emulated_gpu::make_backend(0);
  const Storage storage = backend->allocate(1, 1001);
  const VectorSet v = storage.vectors;
  backend->upload(std::array{1.0}, v[0], 0);
  for (int i = 1; i <= 40; ++i)
    backend->combine(v.first(25 * i), std::vector<double>(25 * std::size_t(i), i), 1, v[1000]);
  EXPECT_EQ(host_copy(*backend, v[1000])[0], 40 * 41 / 2);
}

TEST_F(EmulatedCuda, AGroundStateMakesFewLaunchesBesidesItsSteps) {
  constexpr int kLaunchesOfASearch =
      332;  // by Arnoldi's method after a pilot, with two for each sum
  const auto backend = emulated_gpu::make_backend(0);
  const emulator::Counters before = emulator::counters();
  const Eigenvalues found = solve(Chain(example()), 18, {}, *backend);
  ASSERT_TRUE(found.converged());
  EXPECT_LT(emulator::counters().launches - before.launches - found.steps, kLaunchesOfASearch / 4);
  EXPECT_LT(emulator::counters().host_waits - before.host_waits, 20);
  EXPECT_LE(emulator::counters().blocking_uploads - before.blocking_uploads, 2)
      << "one for each plan";
}

TEST_F(EmulatedCuda, AnEigenvectorOfAMillionStatesTakesFewCopies) {
  const auto backend = emulated_gpu::make_backend(0);
  const LinkTerms terms = hamiltonian_terms(Chain({times_pi(0.6L), 2, 1}), 23);
  const LinkSpace space{terms, link_layout(terms, *backend), *backend};
  ASSERT_GT(space.layout.size(), 1'000'000);
  const auto op = backend->load(link_plan(terms, space.layout));
  const Storage room = backend->allocate(space.layout.size(), 2);
  backend->fill(room.vectors[0], {1});

  const std::int64_t before = emulator::counters().copies;
  Eigenvectors vectors =
      Eigenvectors::from_subspace(space.reader(VectorSide::kLeft), VectorSide::kLeft,
                                  {Matrix(1, 1), {Eigenvalue{}}}, room.vectors, 1);
  vectors.residual(*op, room.vectors[1]);
  std::vector<double> by_words;
  vectors.read(append_to(by_words));
  EXPECT_LE(emulator::counters().copies - before, 100);

  const double factor = by_words[0] / Noise{1}(space.layout.index_of(terms.word_at(kBinomials, 0)));
  for (Index rank = 0; rank < space.layout.size(); rank += 997)
    EXPECT_NEAR(by_words.at(rank),
                factor * Noise{1}(space.layout.index_of(terms.word_at(kBinomials, rank))), 1e-15);
}

TEST_F(EmulatedCuda, EveryShapeOfTheLaunchGivesTheSameStep) {
  const auto backend = emulated_gpu::make_backend(0);
  const LinkTerms terms = hamiltonian_terms(Chain(example()), 14);
  for (const TileShape shape : {TileShape{32, 1}, {128, 310}, {320, 1240}, {256, 100'000}}) {
    for (const int cut : {3, 10})
      EXPECT_LT(step_discrepancy(*backend->with_shape(shape), terms, cut), 1e-12);
  }
}

TEST_F(EmulatedCuda, TheEagerStepAndLargerTilesAreRight) {
  const auto floats = emulated_gpu::make_backend(0)->in_floats();
  const LinkTerms terms = hamiltonian_terms(Chain(example()), 17);
  for (const TileShape shape : {TileShape{.is_eager = true}, {.shared_bytes = 45 << 10}}) {
    for (const VectorSide side : {VectorSide::kLeft, VectorSide::kRight}) {
      for (const int cut : {6, 15})  // rows of 2,002 floats are staged only in the larger tile
        EXPECT_LT(step_discrepancy(*floats->with_shape(shape), terms, cut, side), kFloatStepError);
    }
  }
}

TEST_F(EmulatedCuda, BothPrecisionsShareTheirListsAndMaps) {
  const auto backend = emulated_gpu::make_backend(0);
  const auto floats = backend->in_floats();
  const LinkTerms terms = hamiltonian_terms(Chain(example()), 26);
  const BlockedPlan plan = plan_for(VectorSide::kRight, terms, link_layout(terms, *backend));
  const auto held = [&](Backend* second) {
    const OperatorPair loaded = backend->load_both(plan, second);
    return static_cast<double>(emulator::counters().bytes_allocated);
  };
  EXPECT_LT(held(floats.get()), 1.2 * held(nullptr));
}

TEST(LiveTerms, AreTheCouplingsThatReachEachGroupOnAnyNumberOfThreads) {
  const LinkTerms terms = hamiltonian_terms(Chain(example()), 22);
  const LinkLayout layout(terms, 7);  // so that maps span several batches, and blocks many strips
  for (const VectorSide side : {VectorSide::kLeft, VectorSide::kRight}) {
    const BlockedPlan plan = plan_for(side, terms, layout, 3);
    EXPECT_TRUE(plan.row_maps == plan_for(side, terms, layout, 1).row_maps);
    const LiveTerms live = live_terms(plan, 3);
    auto list = live.lists.begin();
    for (int b = 0; b < std::ssize(plan.blocks); ++b) {
      const Block& block = plan.blocks[b];
      for (int first = 0; first < block.rows; first += kGroupRows, ++list) {
        std::vector<int> plain;
        std::vector<int> mapped;
        for (int c = 0; c < block.couplings; ++c) {
          const BlockCoupling& coupling = plan.couplings[block.first_coupling + c];
          bool is_live = false;
          for (int row = first; row < std::min(first + kGroupRows, block.rows); ++row)
            is_live = is_live || image_of(coupling, plan.row_maps.data(), row) != kNoRow;
          if (is_live) (coupling.column_map == kIdentityMap ? plain : mapped).push_back(c);
        }
        if (plain.size() % 2 == 1) plain.push_back(kSpareTerm);
        const auto start = live.numbers.begin() + live.block_starts[b] + list->first;
        ASSERT_EQ(std::vector<int>(start, start + list->plain), plain);
        ASSERT_EQ(std::vector<int>(start + list->plain, start + list->all), mapped);
      }
    }
    EXPECT_TRUE(list == live.lists.end());
  }
}

TEST_F(EmulatedCuda, TheForecastCoversTheListsOfLiveTerms) {
  const auto backend = emulated_gpu::make_backend(0);
  const auto floats = backend->in_floats();
  for (const Sector& sector : {example(), Sector{1.0}, Sector{1.0, 0, 14}}) {
    const Chain chain(sector);
    const LinkTerms terms = hamiltonian_terms(chain, 26);
    const BlockedPlan plan = link_plan(terms, link_layout(terms, *backend));
    const std::size_t before = emulator::counters().bytes_allocated;
    const OperatorPair loaded = backend->load_both(plan, floats.get());
    const auto held = static_cast<double>(emulator::counters().bytes_allocated - before);
    EXPECT_LT(held, table_bytes(chain.boundary(), 26, *backend));
    if (sector.defects > 1) continue;
    EXPECT_LT(held, 0.6 * static_cast<double>(plan.size));
  }
}

// The kernel runs on sampled blocks of N = 36, in address space of which only those rows exist.
TEST_F(EmulatedCuda, OffsetsAreRightPastTwoToThe32) {
  const LinkTerms terms = hamiltonian_terms(Chain(example()), 36);
  const LinkLayout layout(terms, 18);
  ASSERT_EQ(layout.size(), 8'597'496'600);
  const BlockedPlan whole = link_plan(terms, layout);
  const std::size_t bytes = 8 * stride_for<double>(layout.size());
  const auto reserve = [&] {
    void* space = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    madvise(space, bytes, MADV_NOHUGEPAGE);
    return std::shared_ptr<double>(static_cast<double*>(space),
                                   [=](double* data) { munmap(data, bytes); });
  };
  const auto x = reserve();
  const auto y = reserve();
  if (x.get() == MAP_FAILED || y.get() == MAP_FAILED)
    GTEST_SKIP() << "the system does not overcommit address space";

  int past = 0;
  for (int sample = 0; sample < 24; ++sample) {
    const auto index = static_cast<Index>(scramble(sample + 1) % layout.size());
    past += index >> 32 != 0 ? 1 : 0;
    double expected = 0;
    for_each_image(terms, layout.word_at(index), [&](Word image, double weight) {
      const Index source = layout.index_of(image);
      x.get()[source] = Noise{1}(source);
      expected += weight * x.get()[source];
    });
    // The sampled row alone, as a block of one row.
    BlockedPlan plan = whole;
    Block block = *std::prev(std::ranges::upper_bound(plan.blocks, index, {}, &Block::base));
    const auto row = static_cast<int>((index - block.base) / block.columns);
    for (BlockCoupling& coupling :
         std::span(plan.couplings).subspan(block.first_coupling, block.couplings)) {
      if (coupling.row_map == kIdentityMap) coupling.source += Index{row} * coupling.source_columns;
      if (coupling.row_map != kIdentityMap) coupling.row_map += row;
    }
    block.base += Index{row} * block.columns;
    block.row_diagonal += row;
    block.rows = 1;
    plan.blocks = {block};
    emulated_gpu::run_step(plan, {}, x.get(), y.get());
    EXPECT_NEAR(std::exchange(y.get()[index], 0), expected, 1e-12) << "emulated, at " << index;
    cpu_backend().load(plan)->apply({x.get(), layout.size()}, {y.get(), layout.size()});
    EXPECT_NEAR(y.get()[index], expected, 1e-12) << "on the CPU, at " << index;
  }
  EXPECT_GE(past, 8);
}

using AutoBackend = InScratchFolder;

TEST_F(AutoBackend, KeepsSmallSizesOnTheCpu) {
  const std::string sector = " --lambda 0.6pi --w 3 --d 1 --engine spin";
  const auto on_gpu = [&](const std::string& job) {
    std::set<Index> sizes;
    const Outcome outcome =
        cli(job + sector, tampered_gpu([&](BlockedPlan& plan) { sizes.insert(plan.size); }));
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_THAT(outcome.out, HasSubstr(sizes.empty() ? "engine on cpu" : "engine on cuda"));
    return sizes;
  };
  using Sizes = std::set<Index>;
  EXPECT_EQ(on_gpu("spectrum --N 18"), Sizes{});
  EXPECT_EQ(on_gpu("spectrum --N 4 --backend cuda"), Sizes{4});
  EXPECT_EQ(on_gpu("--max-n 19"), Sizes{50'388});
  const GpuFactory unused = tampered_gpu([](BlockedPlan&) { ADD_FAILURE() << "on the GPU"; });
  EXPECT_EQ(cli("scan --max-n 18 --out a.db" + sector, unused).status, 0);
}

TEST_F(AutoBackend, IsBuiltForTheLocalGpusOrElseForEveryGeneration) {
  write_file("ask.cmake",
             "cmake_minimum_required(VERSION 3.24)\ninclude(" ROBIN_SOURCE
             "/cmake/CudaArchitectures.cmake)\n"
             "robin_cuda_architectures(found \"./nvcc -O1\")\nmessage(\"${found}\")\n");
  write_file("nvcc", "#!/bin/sh\nprintf 'sm_%s\\n' 75 80 86 90 100\n");
  for (const auto& [gpus, expected] : {std::pair{"9.0 8.6 9.0", "90;86\n"},
                                       {"", "75-real;80-real;90-real;100\n"},
                                       {"12.0", "75-real;80-real;90-real;100\n"}}) {
    write_file("nvidia-smi", std::string("#!/bin/sh\necho ") + gpus + "\n");
    EXPECT_EQ(shell("chmod +x nvcc nvidia-smi; PATH=$PWD:$PATH cmake -P ask.cmake").err, expected);
  }
}

TEST_F(EmulatedCuda, BaselinesEqualTheLiteralModel) {
  for (const auto order : {emulator::Order::kForward, emulator::Order::kShuffled}) {
    emulator::device().order = order;
    check_baselines(*emulated_gpu::make_backend(0),
                    [](const LinkTerms& terms) { return emulated_gpu::make_baselines(0, terms); });
  }
}

TEST(RealCuda, BaselinesEqualTheLiteralModel) {
  if (gpu::device_count() == 0) GTEST_SKIP() << "no CUDA device";
#ifdef ROBIN_HAS_CUDA
  check_baselines(*gpu::make_backend(0),
                  [](const LinkTerms& terms) { return gpu::make_baselines(0, terms); });
#endif
}

}  // namespace
}  // namespace robin::test
