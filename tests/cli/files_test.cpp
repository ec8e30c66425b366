// Where output goes: never over saved work, never in part, and through streams untouched.
#include <sys/stat.h>

#include <csignal>
#include <thread>

#include "system/process.hpp"
#include "tests/support/mocks.hpp"

namespace robin::test {
namespace {

using Files = InScratchFolder;
using testing::ElementsAre;
using testing::StartsWith;

TEST_F(Files, NoOutputReplacesAStoreOrACheckpoint) {
  const std::string solve = "spectrum --lambda 1 --N 10 ";
  ASSERT_EQ(cli("scan --lambda 1 --max-n 10 --out scan.db").status, 0);
  ASSERT_EQ(cli("scan --lambda 1 --max-n 10 --out other.db").status, 0);
  ASSERT_EQ(cli(solve + "--checkpoint solve.ckpt --time-limit 0").status, 3);
  std::filesystem::create_symlink("scan.db", "link");
  for (const std::string saved : {"scan.db", "solve.ckpt", "link"}) {
    const std::string before = read_file(saved);
    for (const std::string& job :
         std::vector<std::string>{"report scan.db --format csv --out ", "report other.db --out ",
                                  "--lambda 1 --max-n 4 --out ", solve + "--eigenvectors ",
                                  "plot weights other.db --format svg --out ",
                                  saved == "solve.ckpt" ? "scan --lambda 1 --max-n 4 --out "
                                                        : solve + "--checkpoint "}) {
      const Outcome outcome = cli(job + saved);
      EXPECT_EQ(outcome.status, 2) << job << saved;
      EXPECT_THAT(outcome.err, HasSubstr("left as it is"));
    }
    EXPECT_EQ(run_process({ROBIN_BENCH, "--N", "8", "--out", saved}).status, 2);
    EXPECT_TRUE(read_file(saved) == before);
  }
}

TEST_F(Files, TwoOutputsCannotShareAPlace) {
  for (const char* options : {"--checkpoint a --out ./a", "--eigenvectors a --checkpoint a",
                              "--eigenvectors -", "--eigenvectors /dev/stdout"}) {
    const Outcome outcome = cli(std::string("spectrum --lambda 1 --N 8 ") + options);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr("a file of its own"));
  }
  EXPECT_THAT(files_here(), testing::IsEmpty());
}

TEST_F(Files, StreamsAreWrittenWhereTheyStand) {
  const std::string job = "\"$0\" energies --lambda 1 --format csv ";
  const std::string csv = shell(job).out;
  ASSERT_THAT(csv, StartsWith("bulk,"));
  for (const char* ending :
       {"--out /dev/stdout >> log", "--out - >> log", "--out /dev/fd/7 7>> log",
        "--out /dev/stderr 2>> log", "--out >(cat >> log); wait $!"}) {
    write_file("log", "earlier\n");
    EXPECT_EQ(shell(job + ending).status, 0) << ending;
    EXPECT_EQ(read_file("log"), "earlier\n" + csv) << ending;
  }
  EXPECT_EQ(shell("mkfifo pipe; " + job + "--out pipe & cat pipe; rm pipe").out, csv);
  EXPECT_EQ(shell(job + "--out /dev/full").status, 1);
  EXPECT_THAT(shell("\"$0\" spectrum --lambda 1 --N 4 --eigenvectors - --out /dev/null").out,
              StartsWith("\x93NUMPY"));
  for (const char* needs_file :
       {"scan --lambda 1 --out -", "spectrum --lambda 1 --N 8 --out x --checkpoint -"})
    EXPECT_THAT(cli(needs_file).err, HasSubstr("read again"));
  EXPECT_THAT(files_here(), ElementsAre("log"));
}

TEST_F(Files, TheSuffixChoosesTheFormat) {
  const std::string job = "--lambda 1 --max-n 4 --out ";
  for (const auto& [arguments, start] : {std::pair{job + "x.json", "{"},
                                         {job + "x.CSV", "parity,"},
                                         {job + "x.log", "λ"},
                                         {job + "x.json --format csv", "parity,"},
                                         {"states --N 2 --out x.svg", "<svg"},
                                         {"kac --model 2,5 --out x.tex", "% Robin Kac table"},
                                         {"matrix --lambda 1 --N 2 --out x.mtx", "%%"}}) {
    ASSERT_EQ(cli(arguments).status, 0) << arguments;
    EXPECT_THAT(read_file(files_here().at(0)), StartsWith(start)) << arguments;
    std::filesystem::remove(files_here()[0]);
  }
  EXPECT_THAT(cli(job + "x.svg").err, HasSubstr("writes text, json, csv"));
  EXPECT_THAT(files_here(), testing::IsEmpty());
}

TEST_F(Files, AQuotaLeavesTheOldFileAndNoOther) {
  ASSERT_EQ(cli("scan --lambda 0.4pi,0.6pi --max-n 10 --out a.db").status, 0);
  const auto check = [] {
    for (const std::string job : {"plot weights a.db --out good.png",
                                  "matrix --lambda 1 --N 12 --format text --out good.png"}) {
      write_file("good.png", "the good one");
      const Outcome outcome = shell("ulimit -f 8; \"$0\" " + job);
      EXPECT_EQ(outcome.status, 1);
      EXPECT_THAT(outcome.err,
                  testing::AllOf(HasSubstr("make room"), testing::Not(HasSubstr("wrote"))));
      EXPECT_EQ(read_file("good.png"), "the good one");
      EXPECT_THAT(files_here(), ElementsAre("a.db", "good.png"));
    }
  };
  check();
  without_locks(ENOSYS, check);
}

TEST_F(Files, AReplacedFileKeepsItsModeAndItsLinks) {
  write_file("private.txt", "old");
  chmod("private.txt", 0600);
  std::filesystem::create_symlink("private.txt", "link");
  ASSERT_EQ(cli("energies --lambda 1 --out link").status, 0);
  EXPECT_THAT(read_file("private.txt"), HasSubstr("bulk"));
  EXPECT_EQ(std::filesystem::status("private.txt").permissions(), std::filesystem::perms{0600});
}

/// Sends `signal` once the program's trace has the `cue`.
int interrupt(const std::string& arguments, const char* cue, int signal) {
  const ScratchFile messages;
  Process process(program(arguments + " --backend cpu --verbose"), {-1, -1, messages.descriptor()});
  await([&] { return messages.contents().find(cue) != std::string::npos; });
  process.signal(signal);
  return process.wait();
}

TEST_F(Files, AnInterruptedJobPrintsTheSizesThatItHas) {
  for (const std::string job : {"", "transfer "}) {
    ASSERT_EQ(
        interrupt(job + "--lambda 0.6pi --max-n 25 --threads 1 --out x.json", "N = 15", SIGINT), 3);
    const Json result = Json::parse(read_file("x.json"));
    EXPECT_EQ(result["stopped"], true);
    for (const Json& sequence : result["sequences"]) {
      ASSERT_FALSE(sequence["sizes"].empty());
      EXPECT_EQ(sequence["sizes"].back()["converged"], true);
    }
    EXPECT_THAT(files_here(), ElementsAre("x.json"));
  }
}

TEST_F(Files, AProgramThatIsEndedLeavesNoDraft) {
  const std::string job = "spectrum --lambda 1 --N 25 --threads 1 --out x.txt --eigenvectors x.npy";
  EXPECT_EQ(interrupt(job, "N = 25", SIGKILL), 128 + SIGKILL);
  EXPECT_THAT(files_here(), testing::IsEmpty());
  without_locks(ENOSYS, [&] { EXPECT_EQ(interrupt(job, "N = 25", SIGTERM), 3); });
  EXPECT_THAT(files_here(), ElementsAre("x.txt"));
}

}  // namespace
}  // namespace robin::test
