#include <fmt/format.h>

#include <csignal>
#include <thread>

#include "robin/files.hpp"
#include "storage/checkpoint_file.hpp"
#include "storage/file_lock.hpp"
#include "system/process.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

namespace fs = std::filesystem;
using Checkpoints = InScratchFolder;

const std::string kSolve = "spectrum --lambda 0.6pi --w 3 --d 1 --backend cpu --format json ";
const std::string kTwoEdgeSolve =
    "spectrum --lambda 0.4pi --left-w 1 --beta12 0.5 --backend cpu --format json ";

/// How many runs a job takes if each stops as soon as it may, and what the last one prints.
std::pair<int, Outcome> stopped_at_every_iteration(const std::string& job) {
  fs::remove("solve.ckpt");
  for (int runs = 1;; ++runs) {
    Outcome outcome = cli(job + " --checkpoint solve.ckpt --time-limit 0");
    if (outcome.status != 3 || runs == 500) return {runs, outcome};
  }
}

TEST_F(Checkpoints, ASolveStoppedAtEveryIterationEndsInTheSameDigits) {
  const std::string oblique = "--N 14 --xi 0.612pi --alpha 0.438pi --tol 1e-9";
  const std::string cramped =
      oblique + memory_for("spectrum --lambda 0.6pi --w 3 --d 1 --backend cpu " + oblique, 4);
  for (const std::string& job : std::vector<std::string>{
           "--N 12", "--N 12 --levels 3", "--N 12 --engine spin", "--N 12 --precision double",
           "--N 12 --engine spin --levels 3", "--N 18", "--N 16 --engine spin",
           "--N 12 --xi 0.6001pi", "--N 12 --vectors right --eigenvectors v.npy", cramped}) {
    const auto [runs, outcome] = stopped_at_every_iteration(kSolve + job);
    EXPECT_GT(runs, job == "--N 18" ? 40 : 5);  // a guided solve can stop at every second step
    EXPECT_EQ(outcome.out, cli(kSolve + job).out);
  }
}

TEST_F(Checkpoints, AGuidedRoundIsSavedInTheLeastMemoryAndGoesOnAfterASave) {
  const std::string size = "--lambda 0.6pi --w 3 --d 1 --backend cpu --N 16";
  const std::string job = kSolve + "--N 16" + memory_for("spectrum " + size, 3);
  const Outcome whole = cli(job + " --verbose");
  ASSERT_THAT(whole.err, HasSubstr("follows a guide"));
  EXPECT_EQ(stopped_at_every_iteration(job).second.out, whole.out);
  EXPECT_EQ(cli(job + " --checkpoint often.ckpt --checkpoint-every 0").out, whole.out);
}

TEST_F(Checkpoints, TheSpinFormsEigenvectorsHaveACheckpointOfTheirOwn) {
  const std::string spin = kSolve + "--engine spin ";
  for (const char* size : {"--N 12", "--N 12 --levels 3", "--N 16"}) {
    const std::string energies = spin + size;
    const std::string job = energies + " --eigenvectors v.npy";
    const std::string expected = cli(job).out;
    const std::string vectors = read_file("v.npy");
    const auto [runs, outcome] = stopped_at_every_iteration(job);
    EXPECT_GT(runs, 2);
    EXPECT_EQ(outcome.out, expected);
    EXPECT_EQ(read_file("v.npy"), vectors);
    EXPECT_THAT(cli(energies + " --checkpoint solve.ckpt").err, HasSubstr("another solve"));
  }
}

TEST_F(Checkpoints, KacAndFusedSolvesAndMeasurementsEndInTheSameDigits) {
  const std::string solve =
      "spectrum --lambda 0.6pi --w 1 --d 1 --N 10 --backend cpu --format json --boundary ";
  for (const char* job :
       {"kac", "kac --measure", "fused", "kac --engine spin --levels 2", "fused --engine spin"}) {
    const auto [runs, outcome] = stopped_at_every_iteration(solve + job);
    EXPECT_GT(runs, 5) << job;
    EXPECT_EQ(outcome.out, cli(solve + job).out);
  }
  EXPECT_THAT(cli(solve + "kac --engine spin --checkpoint solve.ckpt").err,
              HasSubstr("another solve (--boundary fused "));
  stopped_at_every_iteration(solve + "kac --measure");
  EXPECT_THAT(cli(solve + "kac --vectors both --eigenvectors v.npz --checkpoint solve.ckpt").err,
              HasSubstr(" --measure "));
}

const std::string kWidening =
    "spectrum --lambda pi/2 --beta12 5 --levels 3 --backend cpu --format json ";

TEST_F(Checkpoints, EverySearchOfTwoEdgesIsSaved) {
  const Outcome whole = cli(kWidening + "--N 9 --verbose");
  ASSERT_THAT(whole.err, HasSubstr("a wider search follows"));
  const auto [runs, outcome] = stopped_at_every_iteration(kWidening + "--N 9");
  EXPECT_GT(runs, 50);
  EXPECT_EQ(outcome.out, whole.out);
}

TEST_F(Checkpoints, ASolveForBothSidesKeepsTheFirstWhileItFindsTheSecond) {
  for (const std::string& job :
       {kSolve + "--N 12", kSolve + "--N 11 --levels 2", kWidening + "--N 8"}) {
    const std::string both = job + " --vectors both --eigenvectors v.npz";
    const std::string expected = cli(both).out;
    const std::string vectors = read_file("v.npz");
    fs::remove("v.npz");
    EXPECT_EQ(stopped_at_every_iteration(both).second.out, expected);
    EXPECT_TRUE(read_file("v.npz") == vectors);
    EXPECT_THAT(cli(job + " --checkpoint solve.ckpt").err, HasSubstr("--vectors both"));

    const std::string good = read_file("solve.ckpt");
    for (const std::size_t at : {std::size_t{110}, std::size_t{140}, good.size() - 100}) {
      write_file("solve.ckpt",
                 std::string(good).replace(at, 1, 1, static_cast<char>(good[at] ^ 2)));
      EXPECT_THAT(cli(both + " --checkpoint solve.ckpt").err, HasSubstr("damaged")) << at;
    }
  }
}

TEST_F(Checkpoints, ASearchThatDropsItsSpareLevelsEndsInTheSameDigits) {
  for (const char* job : {"--N 10 --levels 3", "--N 10 --measure"})
    EXPECT_EQ(stopped_at_every_iteration(kTwoEdgeSolve + job).second.out,
              cli(kTwoEdgeSolve + job).out);
}

TEST_F(Checkpoints, ASolveForOneSideDoesNotGoOnAsTheOther) {
  const std::string job = kSolve + "--N 12 --eigenvectors v.npy --checkpoint solve.ckpt ";
  ASSERT_EQ(cli(job + "--vectors right --time-limit 0").status, 3);
  const Outcome outcome = cli(job + "--vectors left");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("--seed 1 --vectors right"));
}

/// What a solve prints, and its status, if it gets this signal once it has been saved.
Outcome signalled_midway(const std::vector<std::string>& command, int signal) {
  fs::remove("solve.ckpt");
  const ScratchFile output;
  Process process(command, {-1, output.descriptor(), output.descriptor()});
  await([] { return fs::exists("solve.ckpt"); });
  process.signal(signal);
  const int status = process.wait();
  return {status, output.contents(), ""};
}

const std::string kSavedSolve =
    kSolve + "--N 20 --levels 4 --checkpoint solve.ckpt --checkpoint-every 0";

TEST_F(Checkpoints, OneProcessAtATimeUsesTheFile) {
  const std::string job = kSolve + "--N 12 --checkpoint solve.ckpt";
  {
    const FileLock other("solve.ckpt");
    const Outcome outcome = cli(job);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr("another process"));
    EXPECT_EQ(cli(job + " --dry-run").status, 0);
    EXPECT_TRUE(FileLock("solve.ckpt").is_held_by_another());
  }
  write_file("solve.ckpt.lock", "");  // as a killed process leaves it
  EXPECT_EQ(cli(job).status, 0);
  EXPECT_THAT(files_here(), testing::IsEmpty());
}

TEST_F(Checkpoints, AStopWithinALargeProjectedProblemEndsInTheSameDigits) {
  if (kSanitized) GTEST_SKIP() << "its factorisations would take a minute";
  SpectrumJob job{example(), 14, {.levels = 200, .hardware = Hardware::kCpu, .threads = 1}};
  const SpectrumResult whole = run(job);
  // Steps poll every few microseconds, so a pause between two polls is a factorisation.
  using Clock = std::chrono::steady_clock;
  std::optional<Clock::time_point> last;
  job.options.cancelled = [&] {
    const auto before = std::exchange(last, Clock::now());
    return before && *last - *before >= std::chrono::milliseconds(40);
  };
  ASSERT_TRUE(run(job, {"solve.ckpt"}).stopped);
  job.options.cancelled = nullptr;
  const SpectrumResult resumed = run(job, {"solve.ckpt"});
  EXPECT_EQ(resumed.size.steps, whole.size.steps);
  EXPECT_TRUE(std::ranges::equal(resumed.size.levels, whole.size.levels, {}, &Level::energy,
                                 &Level::energy));
}

TEST_F(Checkpoints, ManyLevelsAreSavedWhileTheyAreCheckedToo) {
  const std::string job = kSolve + "--N 10 --levels 18 --precision double";
  const Outcome last = stopped_at_every_iteration(job).second;
  EXPECT_EQ(last.out, cli(job).out);
  EXPECT_EQ(CheckpointFile({"solve.ckpt"}, Chain(example()), 10, {.levels = 18}, VectorSide::kLeft)
                .saved()
                ->stage,
            Stage::kRayleighRitz);
}

TEST_F(Checkpoints, ASignalThatWasSetToBeIgnoredStaysSo) {
  if (kSanitized) GTEST_SKIP() << "the whole solve would take a minute";
  std::vector<std::string> command = program(kSavedSolve);
  command.insert(command.begin(), "nohup");
  EXPECT_EQ(signalled_midway(command, SIGHUP).status, 0);
}

TEST_F(Checkpoints, AWrongFileIsRefusedAndLeftAsItIs) {
  const std::string job = kSolve + "--N 12 --checkpoint solve.ckpt";
  ASSERT_EQ(cli(job + " --time-limit 0").status, 3);
  const std::string good = read_file("solve.ckpt");
  const auto expect_refusal = [&](const std::string& bytes, const std::string& more,
                                  const char* reason) {
    write_file("solve.ckpt", bytes);
    const Outcome outcome = cli(job + more);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr(reason));
    EXPECT_TRUE(read_file("solve.ckpt") == bytes);
  };
  const auto flipped = [&](std::size_t at) {
    return std::string(good).replace(at, 1, 1, static_cast<char>(good[at] ^ 2));
  };
  for (const char* other : {" --xi 0.1", " --levels 2", " --seed 2", " --engine spin"})
    expect_refusal(good, other, "another solve");
  expect_refusal(good, " --precision double", "--precision auto");
  expect_refusal("my notes", "", "not a checkpoint");
  expect_refusal(flipped(9), "", "newer");
  for (const std::size_t at : {std::size_t{80}, std::size_t{200}, good.size() - 100})
    expect_refusal(flipped(at), "", "damaged");
  expect_refusal(good.substr(0, good.size() / 2), "", "damaged");
}

TEST_F(Checkpoints, AFullDiskKeepsTheLastOne) {
  const std::string job = kSolve + "--N 14 --checkpoint solve.ckpt --time-limit 0";
  ASSERT_EQ(cli(job).status, 3);
  const std::string before = read_file("solve.ckpt");
  std::vector<std::string> command = program(job);
  command.insert(command.begin(), {"prlimit", "--fsize=20000"});
  const Outcome outcome = run_process(command);
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("make room"));
  EXPECT_TRUE(read_file("solve.ckpt") == before);
}

TEST_F(Checkpoints, AReleasedSearchForMoreLevelsThanAreNowNeededGoesOn) {
  for (const auto& [name, job] :
       {std::pair<std::string, std::string>{
            "measure-v4.ckpt",
            "spectrum --lambda 0.6pi --w 1 --d 1 --N 15 --measure --backend cpu --format json"},
        {"spares-v4.ckpt", kTwoEdgeSolve + "--N 8 --levels 3"}}) {
    copy_test_data(name);
    const Outcome outcome = cli(fmt::format("{} --checkpoint {}", job, name));
    EXPECT_THAT(outcome.err, HasSubstr("going on from"));
    ASSERT_EQ(outcome.status, 0);
    const auto energies = [](const Outcome& of) {
      return Json::parse(of.out)["energies"].get<std::vector<double>>();
    };
    EXPECT_LT(largest_difference(energies(outcome), energies(cli(job))), 1e-12);
  }
}

TEST_F(Checkpoints, ReleasedFormatsStillResume) {
  const std::string job = kSolve + "--N 10 --checkpoint old.ckpt --engine ";
  for (const auto& [name, options] : {std::pair{"link-v1", "link"},
                                      {"link-v1", "link --precision double"},
                                      {"spin-v1", "spin"},
                                      {"search-v2", "link"},
                                      {"refinement-v2", "link"},
                                      {"polish-v2", "spin --levels 2"}}) {
    fs::copy(fs::path(ROBIN_TEST_DATA) / (std::string(name) + ".ckpt"), "old.ckpt",
             fs::copy_options::overwrite_existing);
    const Outcome outcome = cli(job + options);
    EXPECT_THAT(outcome.err, HasSubstr("going on from"));
    EXPECT_NEAR(Json::parse(outcome.out)["energies"][0], -6.461334923273329, 1e-12);
  }
  const std::string larger = "spectrum --lambda 0.6pi --w 1 --d 1 --N 15 --engine ";
  const auto going_on = [&](const char* engine) {
    return cli(larger + engine + " --backend cpu --format json --checkpoint old.ckpt --verbose");
  };
  const double by_bethe = cli_json(larger + "bethe")["energies"][0];
  for (const auto& [name, engine] : {std::pair{"guided-v5.ckpt", "link"},
                                     {"round-v6.ckpt", "link"},
                                     {"guided-spin-v5.ckpt", "spin"},
                                     {"guided-lanczos-v5.ckpt", "spin"}}) {
    fs::copy(fs::path(ROBIN_TEST_DATA) / name, "old.ckpt", fs::copy_options::overwrite_existing);
    const Outcome outcome = going_on(engine);
    EXPECT_THAT(outcome.err, HasSubstr("going on from"));
    EXPECT_NEAR(Json::parse(outcome.out)["energies"][0], by_bethe, 1e-12);
  }
  // A search and a recurrence of a size that now follows a guide.
  for (const auto& [name, engine] :
       {std::pair{"unguided-v2.ckpt", "link"}, {"unguided-spin-v2.ckpt", "spin"}}) {
    fs::copy(fs::path(ROBIN_TEST_DATA) / name, "old.ckpt", fs::copy_options::overwrite_existing);
    const Outcome outcome = going_on(engine);
    EXPECT_THAT(outcome.err,
                testing::AllOf(HasSubstr("goes on from"), testing::Not(HasSubstr("guide"))));
    EXPECT_NEAR(Json::parse(outcome.out)["energies"][0], by_bethe, 1e-12);
  }
  // Near a pole, where the two versions have different filters.
  const std::string near_pole = kSolve + "--N 10 --xi 0.6001pi ";
  const double expected = Json::parse(cli(near_pole + "--engine spin").out)["energies"][0];
  for (const char* name : {"pole-v1.ckpt", "pole-v2.ckpt"}) {
    fs::copy(fs::path(ROBIN_TEST_DATA) / name, "old.ckpt", fs::copy_options::overwrite_existing);
    const Outcome outcome = cli(near_pole + "--checkpoint old.ckpt");
    EXPECT_THAT(outcome.err, HasSubstr("going on from"));
    EXPECT_NEAR(Json::parse(outcome.out)["energies"][0], expected, 1e-9);
  }
}

}  // namespace
}  // namespace robin::test
