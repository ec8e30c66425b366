// SIGKILL at seeded moments. ROBIN_KILLS sets how many times; docs/scans.md has a long run.
#include <csignal>
#include <thread>

#include "io/file_kind.hpp"
#include "io/parse.hpp"
#include "io/process.hpp"
#include "scan/sqlite.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

using Kills = InScratchFolder;
using Clock = std::chrono::steady_clock;

/// Kills `job` again and again, each time within a third of its undisturbed time, and starts it
/// from nothing whenever it has finished. `result_of` gives what every ending has to agree in.
void expect_to_survive(const std::string& job, const std::string& file,
                       const std::function<std::string(const std::string& printed)>& result_of) {
  const char* chosen = std::getenv("ROBIN_KILLS");
  const int wanted = chosen != nullptr ? parse_integer(chosen) : 12;
  const auto start = Clock::now();
  const std::string undisturbed = result_of(run_process(program(job)).out);
  const auto longest = (Clock::now() - start) / 3;
  std::filesystem::remove(file);

  std::mt19937 random(7);
  int endings = 0;
  for (int kills = 0; kills < wanted || endings == 0 || std::filesystem::exists(file);) {
    const ScratchFile out;
    const ScratchFile err;
    Process process(program(job), {-1, out.descriptor(), err.descriptor()});
    if (kills < wanted) {
      std::this_thread::sleep_for(longest * (random() % 1000) / 1000);
      process.signal(SIGKILL);
    }
    const int status = process.wait();
    if (status == 128 + SIGKILL) {
      ++kills;
      continue;
    }
    ASSERT_EQ(status, 0) << err.contents();
    ASSERT_EQ(result_of(out.contents()), undisturbed) << "after " << kills << " kills";
    EXPECT_THAT(files_here(), testing::Each(testing::StartsWith(file)));
    std::filesystem::remove(file);
    ++endings;
  }
  std::cout << wanted << " kills, " << endings << " endings\n";
}

TEST_F(Kills, AScanEndsInTheUndisturbedResult) {
  expect_to_survive(
      std::string(
          "scan --lambda 0.3pi,2pi/3,0.8pi --w 0:2 --d 0,1 --backend cpu --out a.db --max-n ") +
          (kSanitized ? "9" : "16"),
      "a.db", [](const std::string&) { return cli_json("report a.db").dump(); });
}

TEST_F(Kills, ACheckpointedSolveEndsInTheUndisturbedDigits) {
  expect_to_survive(
      std::string("spectrum --lambda 0.6pi --w 3 --d 1 --levels 3 --backend cpu --format json "
                  "--checkpoint a.ckpt --checkpoint-every 0 --N ") +
          (kSanitized ? "12" : "16"),
      "a.ckpt", [](const std::string& printed) { return Json::parse(printed).dump(); });
}

TEST_F(Kills, FinishedSizesAreSavedWhileALongSolveRuns) {
  const Process process(
      program("scan --lambda 1 --parity even --max-n 28 --threads 1 --backend cpu --out a.db"), {});
  const auto stored = [] {
    return store_version("a.db") == 0
               ? 0
               : sqlite::Database("a.db", false).integer("SELECT count(*) FROM sizes");
  };
  while (stored() < 6) std::this_thread::sleep_for(std::chrono::milliseconds(20));
  EXPECT_LT(stored(), 12);
}

}  // namespace
}  // namespace robin::test
