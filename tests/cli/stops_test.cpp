// One rule for stops: every kind of job, and every signal.
#include <atomic>
#include <thread>

#include "io/process.hpp"
#include "io/stop_signals.hpp"
#include "solver/stoppable.hpp"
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
      while (!has_said(cue) && !has_said("error:") && out.contents().empty())
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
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
  const Outcome dense =
      cli("spectrum --N 14 --levels 600 --checkpoint a.ckpt --time-limit 0" + kStopped);
  EXPECT_EQ(dense.status, 3);
  EXPECT_THAT(dense.err, HasSubstr("allow more time"));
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
