// SIGKILL at seeded moments, and within commits and saves. ROBIN_KILLS sets how many times.
#include <fcntl.h>

#include <csignal>
#include <thread>

#include "parsing/values.hpp"
#include "storage/file_kind.hpp"
#include "storage/store.hpp"
#include "system/process.hpp"
#include "tests/support/mocks.hpp"

namespace robin::test {
namespace {

using Kills = InScratchFolder;
using Clock = std::chrono::steady_clock;

int wanted_kills() {
  const char* chosen = std::getenv("ROBIN_KILLS");
  return chosen != nullptr ? parse_integer(chosen) : 12;
}

/// Runs a job, and kills it just before its write of this number to a file with that ending.
/// Returns whether it came so far.
bool is_killed_at_write(int number, const std::string& ending, const std::string& job) {
  std::vector<std::string> command = program(job);
  command.insert(
      command.begin(),
      {"env", std::string("LD_PRELOAD=") + ROBIN_KILLER, "ASAN_OPTIONS=verify_asan_link_order=0",
       "KILL_AT_WRITE=" + std::to_string(number), "KILL_FOR_FILE=" + ending});
  const Outcome outcome = run_process(command);
  EXPECT_THAT(outcome.status, testing::AnyOf(0, 128 + SIGKILL)) << outcome.err;
  return outcome.status != 0;
}

void with_locks_and_without(const std::function<void()>& work) {
  work();
  without_locks(ENOSYS, work);
}

/// Kills `job` again and again, each time within a third of its undisturbed time, and starts it
/// from nothing whenever it has finished. `result_of` gives what every ending has to agree in.
void expect_to_survive(const std::string& job, const std::string& file,
                       const std::function<std::string(const std::string& printed)>& result_of) {
  const int wanted = wanted_kills();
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

TEST_F(Kills, AStoreGoesOnAfterAKillWithinACommit) {
  const std::string scan =
      "scan --lambda 0.3pi,0.8pi --w 0:3 --d 0:3 --backend cpu --levels 3 --max-n ";
  ASSERT_EQ(cli(scan + "4 --out begun.db").status, 0);
  ASSERT_EQ(cli(scan + "6 --out whole.db").status, 0);
  const Json undisturbed = cli_json("report whole.db");
  with_locks_and_without([&] {
    for (int kills = 0, number = 0; kills < wanted_kills(); ++number) {
      // Every third store is new, and so is killed while it gets its tables too.
      std::filesystem::remove("a.db");
      if (kills % 3 != 0) std::filesystem::copy_file("begun.db", "a.db");
      if (!is_killed_at_write(number, "a.db", scan + "6 --out a.db")) {
        ASSERT_GT(number, 3);
        number = -1;
        continue;
      }
      ++kills;
      ASSERT_TRUE(std::filesystem::exists("a.db-journal"));
      std::filesystem::remove("a.db.lock");  // as the message advises
      const Outcome again = cli(scan + "6 --out a.db");
      ASSERT_EQ(again.status, 0) << again.err;
      ASSERT_EQ(cli_json("report a.db"), undisturbed) << "at write " << number;
    }
  });
}

TEST_F(Kills, ACheckpointGoesOnAfterAKillWithinASave) {
  const std::string job = "spectrum --lambda 0.6pi --w 3 --d 1 --N 11 --backend cpu --format json";
  const std::string saving = job + " --checkpoint a.ckpt --checkpoint-every 0";
  const std::string undisturbed = cli(job).out;
  with_locks_and_without([&] {
    for (int number = 0; number < wanted_kills(); ++number) {
      std::filesystem::remove("a.ckpt");
      ASSERT_TRUE(is_killed_at_write(number % 24, "", saving));
      ASSERT_EQ(cli(saving).out, undisturbed) << "at write " << number;
      EXPECT_THAT(files_here(), testing::ElementsAre("a.ckpt"));
    }
  });
}

TEST_F(Kills, ALockOutlastsASecondLookAtTheStore) {
  const auto is_locked_for_others = [] {
    const int descriptor = open("a.db", O_RDONLY);  // never closed, since that would drop the lock
    struct flock asked {};
    asked.l_type = F_WRLCK;
    return fcntl(descriptor, F_OFD_GETLK, &asked) == 0 && asked.l_type != F_UNLCK;
  };
  Store store = Store::open("a.db", true);
  store.transaction([&] {
    Store::open("a.db", false);
    EXPECT_EQ(kind_of("a.db"), FileKind::kStore);
    EXPECT_TRUE(is_locked_for_others());
  });
  EXPECT_FALSE(is_locked_for_others());
}

TEST_F(Kills, FinishedSizesAreSavedWhileALongSolveRuns) {
  const Process process(
      program("scan --lambda 1 --parity even --max-n 28 --threads 1 --backend cpu --out a.db"), {});
  const auto stored = [] {
    return store_version("a.db") == 0
               ? 0
               : sqlite::Database("a.db", false).integer("SELECT count(*) FROM sizes");
  };
  await([&] { return stored() >= 6; });
  EXPECT_LT(stored(), 12);
}

}  // namespace
}  // namespace robin::test
