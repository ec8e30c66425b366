// One rule for stops: every kind of job, and every signal.
#include <atomic>
#include <thread>

#include "robin/files.hpp"
#include "solver/stoppable.hpp"
#include "system/process.hpp"
#include "system/stop_signals.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

class Stops : public InScratchFolder {
 protected:
  /// Runs a job once for each signal, which it gets when its trace has these words. `check` is
  /// given what it has printed.
  static void for_each_signal(const std::string& job, const std::string& cue,
                              const std::function<void(const Json&, const std::string&)>& check) {
    for (const StopSignal signal :
         std::span(kStopSignals).last(kSanitized ? 1 : kStopSignals.size())) {
      SCOPED_TRACE(job + ", " + signal.name);
      for (const std::string& file : files_here()) std::filesystem::remove(file);
      const ScratchFile out;
      const ScratchFile err;
      Process process(program(job + " --verbose --threads 1 --format json"),
                      {-1, out.descriptor(), err.descriptor()});
      const auto has_said = [&](const std::string& words) {
        return err.contents().find(words) != std::string::npos;
      };
      await([&] { return has_said(cue) || has_said("error:") || !out.contents().empty(); });
      process.signal(signal.number);
      ASSERT_EQ(process.wait(), 3) << err.contents();
      const Json printed = Json::parse(out.contents());
      EXPECT_EQ(printed["stopped"], true);
      check(printed, err.contents());
    }
  }
};

const std::string kStopped = " --lambda 0.6pi --w 3 --d 1 --backend cpu ";

TEST_F(Stops, ASolveIsSavedAndGoesOn) {
  for (const std::string& solve :
       {kStopped + "--N 21 --levels 3", kStopped + "--N 21 --levels 3 --engine spin",
        kStopped + "--N 21 --vectors both --eigenvectors v.npz",
        std::string(" --lambda 0.4pi --beta12 1 --backend cpu --N 18 --levels 2")}) {
    const std::string job = "spectrum" + solve + " --checkpoint solve.ckpt";
    for_each_signal(job, "robin-gpu: N = ", [&](const Json&, const std::string& messages) {
      EXPECT_THAT(messages, HasSubstr("the same command goes on"));
      EXPECT_THAT(cli(job + " --time-limit 0").err, HasSubstr("going on from"));
    });
  }
}

TEST_F(Stops, ASolveWithNothingToSaveSaysSo) {
  for_each_signal("spectrum --N 23" + kStopped, "N = 23",
                  [](const Json&, const std::string& messages) {
                    EXPECT_THAT(messages, HasSubstr("with --checkpoint"));
                  });
  for_each_signal("spectrum --N 14 --levels 600" + kStopped, "whole matrix",
                  [](const Json&, const std::string&) {});
  for_each_signal("transfer --N 20" + kStopped, "N = 20", [](const Json&, const std::string&) {});
  for_each_signal("spectrum --N 2048 --engine bethe" + kStopped, "Newton",
                  [](const Json&, const std::string&) {});
  for_each_signal("spectrum --N 1000 --levels 30 --engine bethe" + kStopped, "grades",
                  [](const Json&, const std::string& messages) {
                    EXPECT_THAT(messages, testing::Not(HasSubstr("--checkpoint")));
                  });
}

TEST_F(Stops, ARunThatCanSaveNothingGoesOnIfItMay) {
  const auto run_late = [](const SpectrumJob& given, const std::function<bool()>& may_overrun) {
    SpectrumJob job = given;
    job.options.hardware = Hardware::kCpu;
    job.options.cancelled = [] { return true; };
    return run(job, {.file = "a.ckpt", .may_overrun = may_overrun, .patience_seconds = 0});
  };
  const SpectrumJob dense{example(), 10, {.levels = 100}, true};
  EXPECT_TRUE(run_late(dense, [] { return false; }).stopped);
  const SpectrumResult whole = run_late(dense, [] { return true; });
  EXPECT_FALSE(whole.stopped);
  EXPECT_TRUE(whole.verification.value().passed);
}

TEST_F(Stops, AStoppedRunReplacesNoResult) {
  const std::string job = "spectrum --N 14 --levels 4 --out good.json" + kStopped;
  ASSERT_EQ(cli(job + "--time-limit 0").status, 3);
  EXPECT_EQ(Json::parse(read_file("good.json"))["stopped"], true);
  ASSERT_EQ(cli(job).status, 0);
  const std::string good = read_file("good.json");
  const Outcome stopped = cli(job + "--time-limit 0");
  EXPECT_EQ(stopped.status, 3);
  EXPECT_THAT(stopped.err, HasSubstr("was left as it is"));
  EXPECT_EQ(Json::parse(stopped.out)["stopped"], true);
  EXPECT_EQ(read_file("good.json"), good);
}

TEST_F(Stops, AFullDiskLosesNeitherTheEnergiesNorTheSolve) {
  // Through a pipe, which the limit on files does not touch.
  const auto on_full_disk = [](const std::string& more) {
    return shell("set -o pipefail; prlimit --fsize=100 \"$0\" spectrum --N 12" + kStopped + more +
                 " 2>&1 | cat");
  };
  const std::string energy =
      std::to_string(cli_json("spectrum --N 12" + kStopped)["energies"][0].get<double>())
          .substr(0, 7);
  for (const char* output : {"--out a.json", "--eigenvectors v.npy", "--eigenvectors v.npz"}) {
    const Outcome outcome = on_full_disk(output);
    EXPECT_EQ(outcome.status, 1) << output;
    EXPECT_THAT(outcome.out, testing::AllOf(HasSubstr(energy), HasSubstr("error: cannot write")));
  }
  const Outcome saving = on_full_disk("--checkpoint a.ckpt --checkpoint-every 0");
  EXPECT_EQ(saving.status, 0);
  EXPECT_THAT(saving.out, testing::AllOf(HasSubstr(energy), HasSubstr("warning: cannot write")));
  EXPECT_THAT(files_here(), testing::IsEmpty());
}

TEST_F(Stops, ALongJobPrintsEachSizeBeforeItIsKilled) {
  for (const auto& [job, line] : {std::pair{"--max-n 28" + kStopped, "N = 10: E = -6.4613349232"},
                                  {"transfer --max-n 26" + kStopped, "N = 10: D = "},
                                  {"coupling --model 2,3 --s 5", "N = 10: β = -0.60585"}}) {
    const ScratchFile out;
    Process process(program(job), {-1, out.descriptor(), out.descriptor()});
    const auto has_gone_on = [&] { return out.contents().find("N = 12:") != std::string::npos; };
    EXPECT_FALSE(process.wait_until(has_gone_on)) << job;
    EXPECT_THAT(out.contents(), HasSubstr(line));
  }
}

TEST_F(Stops, ASequencePrintsTheSizesThatItHas) {
  for (const char* job : {"--max-n 26", "transfer --max-n 24", "--engine bethe --max-n 2048"}) {
    for_each_signal(job + kStopped, "N = 12", [](const Json& printed, const std::string&) {
      for (const Json& sequence : printed["sequences"]) EXPECT_GE(sequence["sizes"].size(), 3U);
    });
  }
}

TEST_F(Stops, EveryJobTakesATimeLimit) {
  for (const char* job : {"", "spectrum --N 14", "spectrum --N 11 --levels 200", "transfer --N 14",
                          "transfer --max-n 14", "scan --out a.db"})
    EXPECT_EQ(cli(job + kStopped + "--time-limit 0").status, 3) << job;
}

TEST_F(Stops, AScanKeepsItsSizesAndGoesOn) {
  const std::string job = "scan --out a.db --lambda 0.6pi --backend cpu --max-n ";
  for_each_signal(job + "24", "N = 12", [&](const Json& printed, const std::string&) {
    EXPECT_GE(printed["solved"], 5);
    EXPECT_LE(cli_json(job + "10")["solved"], 5);
  });
}

TEST_F(Stops, AFactorisationIsLeftToItself) {
  const auto may_end = std::make_shared<std::atomic<bool>>(false);
  const auto work = [may_end] {
    may_end->wait(false);
    return 7;
  };
  EXPECT_THROW(stoppably(
                   kSlowOrder, [] { throw Cancelled("stop"); }, work),
               Cancelled);
  const auto release = [&] {
    *may_end = true;
    may_end->notify_all();
  };
  EXPECT_EQ(stoppably(kSlowOrder, release, work), 7);
  EXPECT_THROW(stoppably(kSlowOrder, release, []() -> int { throw Error("it failed"); }), Error);
}

}  // namespace
}  // namespace robin::test
