// robin-bench's sweep, report and estimates. Nothing here depends on a time.
#include <dlfcn.h>

#include "bench/cache_model.hpp"
#include "bench/measure.hpp"
#include "bench/record.hpp"
#include "bench/report_parts.hpp"
#include "bench/toolkit.hpp"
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
  const Outcome outcome =
      run_process({ROBIN_BENCH, "report", "--backend", "cpu", "--N", "10", "--time-limit", "1h"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(files_here(), testing::ElementsAre("robin-report.json"));
  const Json record = Json::parse(read_file("robin-report.json"));
  EXPECT_NE(record["device"], "");
  EXPECT_GT(record["checks"].size(), 30U);
  EXPECT_THAT(record["failures"], testing::IsEmpty());
  EXPECT_THAT(record["checks"].dump(), testing::AllOf(HasSubstr("against the bethe engine"),
                                                      HasSubstr("against the closed form")));
  EXPECT_THAT(record["parts"].dump(), HasSubstr("the test suites"));
  EXPECT_THAT(record["notes"].dump(), HasSubstr("cuSPARSE"));
  ASSERT_EQ(record["best"].size(), 2U);
  for (const Json& entry : record["measurements"]) {
    if (entry["name"].get<std::string>().starts_with("solve")) {
      EXPECT_NEAR(entry.at("setup_seconds").get<double>() + entry.at("solve_seconds").get<double>(),
                  entry["seconds"].get<double>(), 1e-12);
    }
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

/// A report on the emulator, after these settings of variables.
Outcome emulated_report(const std::string& variables,
                        const std::string& options = "--time-limit 1h") {
  return shell(variables + " " ROBIN_EMULATED_BENCH " report --N 2 " + options);
}

std::vector<std::string> failures_of_report() {
  return Json::parse(read_file("robin-report.json"))["failures"];
}

TEST_F(BenchReport, APartThatCrashesOrIsWrongCostsOnlyThatPart) {
  EXPECT_EQ(emulated_report("EMULATED_FAULT=crash EMULATED_PART=link").status, 3);
  EXPECT_THAT(failures_of_report(),
              testing::ElementsAre(HasSubstr("the link engine's solve at N = 2: crashed")));
  EXPECT_THAT(read_file("robin-report.json"),
              testing::AllOf(HasSubstr("solve ground state: spin"), HasSubstr("eager, 45 KiB")));
  // Within a part, a wrong kernel costs only its own time.
  EXPECT_EQ(emulated_report("EMULATED_FAULT=skip EMULATED_PART=kernels").status, 3);
  EXPECT_THAT(failures_of_report(), testing::ElementsAre(HasSubstr("gave a wrong result")));
  EXPECT_THAT(
      read_file("robin-report.json"),
      testing::AllOf(HasSubstr(bench::kBandwidth), testing::Not(HasSubstr("\"step: link\""))));
}

TEST_F(BenchReport, APartThatHangsCostsOnlyThatPart) {
  if (kSanitized)
    GTEST_SKIP() << "the other parts would need minutes, and so would the one that hangs";
  EXPECT_EQ(emulated_report("EMULATED_FAULT=hang EMULATED_PART=kernels", "--time-limit 60").status,
            3);
  EXPECT_THAT(failures_of_report(),
              testing::ElementsAre(HasSubstr("our kernels at N = 2: was stopped")));
  EXPECT_THAT(read_file("robin-report.json"), HasSubstr("solve ground state: spin"));
}

TEST_F(BenchReport, IsWrittenEvenIfEveryPartHangs) {
  EXPECT_EQ(emulated_report("EMULATED_FAULT=hang", "--time-limit 5").status, 3);
  EXPECT_GE(failures_of_report().size(), 6U);
  EXPECT_THAT(Json::parse(read_file("robin-report.json"))["measurements"], testing::IsEmpty());
}

TEST_F(BenchReport, IsRefusedWithoutAGpuOrWithBadInput) {
  const Outcome without = emulated_report("EMULATED_GPUS=0");
  EXPECT_EQ(without.status, 4);
  EXPECT_THAT(without.err, HasSubstr("error: no CUDA device is visible"));
  EXPECT_EQ(emulated_report("", "--w 9").status, 2);
  EXPECT_EQ(emulated_report("", "--time-limit 1").status, 2);
  EXPECT_THAT(files_here(), testing::IsEmpty());
}

TEST_F(BenchReport, RunsTheSanitizerOfTheNodesToolkit) {
  std::filesystem::create_directories("toolkit/bin");
  write_file("toolkit/bin/compute-sanitizer",
             "#!/bin/sh\necho \"$*\"\n[ $2 = memcheck ] && exit\necho '1 hazard'; exit 1\n");
  EXPECT_EQ(emulated_report("chmod +x toolkit/bin/*; PATH=/nowhere CUDA_HOME=$PWD/toolkit").status,
            3);
  EXPECT_THAT(failures_of_report(),
              testing::ElementsAre("the self-test under racecheck: failed: 1 hazard"));
  EXPECT_THAT(read_file("robin-report.json"),
              testing::ContainsRegex("--tool memcheck --error-exitcode 1 .* --part selftest"));
}

TEST_F(BenchReport, FindsALibraryInAToolkitOrInPythonsPackages) {
  Dl_info any{};
  ASSERT_NE(dladdr(dlsym(RTLD_DEFAULT, "crc32"), &any), 0);
  for (const auto& [variable, folder] :
       {std::pair{"CUDA_HOME", "lib64"}, {"PYTHONPATH", "nvidia/cu13/lib"}}) {
    const std::string name = std::string("libonly-by-") + variable + ".so.12";
    std::filesystem::create_directories(folder);
    std::filesystem::create_symlink(any.dli_fname, std::filesystem::path(folder) / name);
    EXPECT_EQ(bench::open_cuda_library(name), nullptr);
    setenv(variable, std::filesystem::current_path().c_str(), 1);
    EXPECT_NE(bench::open_cuda_library(name), nullptr) << variable;
    unsetenv(variable);
  }
}

TEST(ReportSizes, FollowFromTheMemoryAndGoPastTwoToThe31) {
  const auto backend = emulated_gpu::make_backend(0);
  const Chain chain(example());
  const auto sizes_with = [&](std::size_t gibibytes) {
    emulator::device().memory = gibibytes << 30;
    return bench::report_sizes(chain, {}, *backend, {}, 480);
  };
  const bench::ReportSizes large = sizes_with(79);
  EXPECT_THAT(large.nodes, testing::ElementsAre(32, 33, 34, 35));
  EXPECT_GT(chain.boundary().dimension(34), Index{1} << 31);
  EXPECT_EQ(large.stored, 30);
  EXPECT_EQ(large.eigenvector, 36);
  EXPECT_THAT(sizes_with(15).nodes, testing::ElementsAre(29, 30, 31, 32));
  emulator::device() = {};
}

TEST(ClosedForm, IsOneSequenceOfAlternatingSignMatricesOverAnother) {
  int nodes = 0;  // OEIS A005156 and A051255
  for (const auto& [sum, largest] :
       {std::pair{1.0, 1.0}, {3, 2}, {26, 11}, {646, 170}, {45885, 7429}})
    EXPECT_NEAR(bench::sum_over_largest(nodes += 2), sum / largest, 1e-14);
}

TEST(BenchSweep, TriesEachShapeAtEachCutOnAGpu) {
  const auto backend = emulated_gpu::make_backend(0);
  const Chain chain(example());
  const Options options;
  std::set<std::string> names;
  bench::measure_sweep({chain, 2, options, *backend}, true,
                       [&](const bench::Measurement& one) { names.insert(one.name); });
  EXPECT_EQ(names.size(), 2 * (14U + 16U));
  for (const char* name :
       {"floats: cut 1, 320 threads, 1240 items", "floats: cut 0, eager", "doubles: cut 1, 45 KiB"})
    EXPECT_EQ(names.count(std::string("sweep in ") + name), 1U) << name;
}

TEST(BenchJobs, AreCheckedAndSummedUpAgainstTheFasterPeer) {
  const Outcome outcome =
      run_process({ROBIN_BENCH, "jobs", "--N", "8", "--backend", "cpu", "--format", "json"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.out,
              testing::AllOf(HasSubstr("job disorder: link"), HasSubstr("job coupling: link")));
  EXPECT_EQ(run_process({ROBIN_BENCH, "jobs", "--N", "9"}).status, 2);

  const Json record = bench::make_record(Chain(example()), bench::describe_device(cpu_backend()),
                                         {{"job a: link", 8, 56, 1, 0},
                                          {"job b: link", 8, 56, 2, 0},
                                          {"job c: link", 8, 56, 2, 0},
                                          {"job a: one", 8, 56, 9, 0},
                                          {"job a: other", 8, 56, 4, 0},
                                          {"job b: one", 8, 56, 32, 0}});
  EXPECT_EQ(record["gains"]["jobs"], 2);
  EXPECT_EQ(record["gains"]["least"], 4);
  EXPECT_EQ(record["gains"]["most"], 16);
  EXPECT_NEAR(record["gains"]["geometric_mean"].get<double>(), 8, 1e-12);
}

TEST(BenchJobs, RunOnAGpu) {
  if (kSanitized) GTEST_SKIP() << "the emulator would need minutes";
  const Outcome outcome =
      run_process({ROBIN_EMULATED_BENCH, "report", "--part", "jobs", "--N", "8"});
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(std::ranges::count(outcome.out, '\n'), 12);
}

TEST(BenchOnAGpu, GivesTheSetUpAndTheDevicesMemory) {
  const auto measurements = [](const char* kind) {
    const Outcome outcome = run_process({ROBIN_EMULATED_BENCH, "--N", "12", "--backend", "cuda",
                                         "--only", kind, "--no-rivals", "--format", "json"});
    return Json::parse(outcome.out)["measurements"];
  };
  EXPECT_EQ(measurements("setup").at(1)["name"], "set-up: right plan");
  const Json solve = measurements("solves").at(0);
  EXPECT_GT(solve.at("setup_seconds"), 0);
  // Ten vectors, the tables and the workspace; this process holds a hundred times as much.
  EXPECT_THAT(solve["memory_bytes_per_state"].get<double>(),
              testing::AllOf(testing::Gt(80), testing::Lt(400)));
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
  builder.couple(0, 16, builder.add_row_map({1, 0}), kIdentity, 1);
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
