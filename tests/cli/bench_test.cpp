// robin-bench's sweep, report and estimates. Nothing here depends on a time.
#include "bench/cache_model.hpp"
#include "bench/measure.hpp"
#include "bench/report.hpp"
#include "engine/operators.hpp"
#include "kernels/plan/plan_builder.hpp"
#include "model/terms.hpp"
#include "tests/emulator/emulated_gpu.hpp"
#include "tests/support/helpers.hpp"
#include "tests/support/mocks.hpp"

namespace robin::test {
namespace {

using BenchReport = InScratchFolder;

TEST_F(BenchReport, HoldsTheSelfTestTheRivalsTheSweepAndTheDevice) {
  const Outcome outcome = run_process({ROBIN_BENCH, "report", "--backend", "cpu", "--N", "10"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(files_here(), testing::ElementsAre("robin-report.json"));
  const Json record = Json::parse(read_file("robin-report.json"));
  EXPECT_NE(record["device"], "");
  EXPECT_GT(record["checks"].size(), 30U);
  EXPECT_THAT(record["failures"], testing::IsEmpty());
  ASSERT_EQ(record["best"].size(), 2U);
  for (const Json& entry : record["measurements"]) {
    if (entry["name"].get<std::string>().starts_with("sweep in doubles")) {
      EXPECT_GE(entry["seconds"], record["best"][0]["seconds"]);
    }
  }
  const std::string merged = run_process({ROBIN_BENCH, "merge", "robin-report.json"}).out;
  for (const char* part :
       {"step: CSR", "solve ground state: link", "sweep in floats: cut 7, as usual"})
    EXPECT_THAT(merged, HasSubstr(part));
  EXPECT_THAT(run_process({ROBIN_BENCH, "report", "--backend", "cpu", "--out", "-"}).err,
              HasSubstr("not a stream"));
}

TEST_F(BenchReport, IsWrittenEvenIfEveryPartFails) {
  const auto backend = tampered_gpu([](BlockedPlan& plan) { plan.neighbour_weight *= 2; })(0, 0);
  const Chain chain(example());
  const Options options;
  // This program is not robin-bench, so a solve in a process of its own prints nothing.
  bench::write_report(
      {{{chain, 10, options, *backend}},
       {"--gtest_filter=Nothing"},
       "r.json",
       [](const std::string&) { EXPECT_THAT(read_file("r.json"), HasSubstr("did not finish")); }});
  const Json record = Json::parse(read_file("r.json"));
  EXPECT_EQ(record["failures"].size(), 4U);
  EXPECT_THAT(record["measurements"], testing::IsEmpty());
}

TEST(BenchSweep, TriesEachShapeAtEachCutOnAGpu) {
  const auto backend = emulated_gpu::make_backend(0);
  const Chain chain(example());
  const Options options;
  std::set<std::string> names;
  for (const bench::Measurement& one : bench::measure_sweep({chain, 2, options, *backend}))
    names.insert(one.name);
  EXPECT_EQ(names.size(), 2 * 2 * 13U);
  EXPECT_EQ(names.count("sweep in floats: cut 1, 320 threads, 1240 items"), 1U);
}

TEST(CacheModel, RunsFromTheEmulatorsCountDownToOnePassOverEachVector) {
  const LinkTerms terms = hamiltonian_terms(Chain(example()), 19);
  const auto backend = emulated_gpu::make_backend(0);
  const BlockedPlan plan = link_plan(terms, link_layout(terms, *backend));
  const auto bytes = [&](Index capacity, int scalar = 8) {
    return bench::bytes_through_cache(plan, {capacity, scalar});
  };
  EXPECT_NEAR(bytes(8 * plan.size * 2 + 1024), 24, 0.01);
  EXPECT_NEAR(bytes(4 * plan.size * 2 + 1024, 4), 12, 0.01);
  EXPECT_GT(bytes(8 << 10), bytes(64 << 10));
  EXPECT_GT(bytes(64 << 10), bytes(256 << 10));

  // The emulator counts what each tile reads, with its tables and without y.
  const Storage storage = backend->allocate(plan.size, 2);
  const auto op = backend->load(plan);
  const std::int64_t before = emulator::counters().sectors;
  emulator::device().count_sectors = true;
  op->apply(storage.vectors[0], storage.vectors[1]);
  emulator::device() = {};
  const double by_tile = 32 * static_cast<double>(emulator::counters().sectors - before) /
                         static_cast<double>(plan.size);
  EXPECT_NEAR(bytes(32 << 10) - 16, by_tile, 0.25 * by_tile);
}

// Two rows of one line each, which read each other: x₀ x₁ | x₁ x₀ | y₀ y₁, all in one group.
TEST(CacheModel, DropsTheLineThatWasUsedLongestAgo) {
  PlanBuilder builder(0);
  builder.begin_block(2, 16);
  builder.couple(0, 16, builder.add_row_map({1, 0}), kIdentityMap, 1);
  BlockedPlan plan = builder.finish();
  EXPECT_EQ(bench::bytes_through_cache(plan, {256, 8}), 8 + 4 * 128 / 32);
  EXPECT_EQ(bench::bytes_through_cache(plan, {128, 8}), 8 + 5 * 128 / 32);
  plan.row_maps = {0, 1};
  EXPECT_EQ(bench::bytes_through_cache(plan, {128, 8}), 8 + 6 * 128 / 32);
}

TEST(BenchEstimates, AreCalledEstimates) {
  const Outcome outcome = run_process({ROBIN_BENCH, "estimate", "--N", "16"});
  EXPECT_THAT(outcome.out,
              testing::AllOf(HasSubstr("Estimates, not measurements"), HasSubstr("A100")));
  EXPECT_THAT(run_process({ROBIN_BENCH, "estimate", "--N", "50"}).err, HasSubstr("smaller N"));
}

}  // namespace
}  // namespace robin::test
