#include <cfloat>
#include <thread>

#include "scan/runner.hpp"
#include "system/process.hpp"
#include "tests/emulator/emulated_gpu.hpp"
#include "tests/support/mocks.hpp"

namespace robin::test {
namespace {

namespace fs = std::filesystem;

class Scans : public InScratchFolder {
 protected:
  static std::string scan(const std::string& more) {
    return "scan --lambda 0.3pi,2pi/3,0.8pi --w 0:1 --d 0,1 --backend cpu --max-n 11 " + more;
  }
  static std::string report(const std::string& stores) {
    return cli("report --format json " + stores).out;
  }
  static std::string undisturbed(const std::string& more = "") {
    EXPECT_EQ(cli(scan("--out whole.db " + more)).status, 0);
    return report("whole.db");
  }
};

TEST_F(Scans, StoreWhatTheMainJobPrints) {
  ASSERT_EQ(cli("scan --model 2,5 --w 3 --d 1 --max-n 13 --levels 2 --out a.db").status, 0);
  Json stored = cli_json("report a.db")["points"][0]["sequences"];
  for (Json& sequence : stored) {
    for (const char* key : {"status", "message", "missing"}) sequence.erase(key);
  }
  EXPECT_EQ(stored, cli_json("--model 2,5 --w 3 --d 1 --max-n 13 --levels 2")["sequences"]);
}

TEST_F(Scans, AReportListsTheEnergiesOfEachSize) {
  ASSERT_EQ(cli("scan --lambda pi/3 --xi 0 --parity even --max-n 6 --out a.db").status, 0);
  EXPECT_THAT(cli("report a.db --table sizes").out, testing::ContainsRegex("link +6 +0 +-6.0000"));
  const std::string csv = cli("report a.db --table sizes --format csv").out;
  EXPECT_THAT(csv, HasSubstr(",N,dimension,level,energy,imaginary,error,converged,estimate,"));
  EXPECT_EQ(std::ranges::count(csv, '\n'), 4);
  EXPECT_THAT(cli("report a.db --table levels").err, HasSubstr("weights, sizes"));
}

TEST_F(Scans, StopIfOnlyTheCallingThreadIsToldSo) {
  ScanJob job{{}, "a.db", 22, {.hardware = Hardware::kCpu}};
  for (int i = 0; i < 1000; ++i) job.grid.values["lambda"].push_back(1 + 1e-3 * i);
  job.options.cancelled = [caller = std::this_thread::get_id()] {
    return std::this_thread::get_id() == caller;
  };
  const ScanResult result = run(job);
  EXPECT_TRUE(result.stopped);
  EXPECT_LT(result.solved, result.plan.solves);
}

TEST_F(Scans, RecordOddPointsAndGoOn) {
  ASSERT_EQ(cli("scan --lambda 2pi/3 --w 0,1,20 --max-n 6 --out a.db").status, 0);
  std::vector<std::string> states;
  const Json points = cli_json("report a.db")["points"];
  for (const Json& point : points) states.push_back(point["status"]);
  EXPECT_THAT(states, testing::ElementsAre("ok", "singular", "empty"));
}

TEST_F(Scans, AnUnconvergedSizeIsMarkedAndLeftOutOfTheFit) {
  ASSERT_EQ(cli("scan --lambda 0.6pi --parity even --max-n 10 --out a.db").status, 0);
  sqlite::Database("a.db", false).run("UPDATE levels SET converged = 0 WHERE n = 10");
  const Outcome outcome = cli("report a.db --format json");
  EXPECT_EQ(outcome.status, 3);
  const Json point = Json::parse(outcome.out)["points"][0];
  EXPECT_EQ(point["status"], "unconverged");
  EXPECT_TRUE(point["sequences"][0]["levels"].empty());
}

TEST_F(Scans, AScanAndItsReportGiveOneVerdict) {
  const std::string scan = "scan --lambda 0.15pi,0.6pi --w 2 --d 1 --max-n 14 --out a.db";
  const auto verdicts = [] {
    std::map<std::string, int> counts;
    const Json report = cli_json("report a.db");
    for (const Json& point : report["points"]) {
      for (const Json& sequence : point["sequences"]) ++counts[sequence["status"]];
    }
    return Json(counts);
  };
  const Json first = cli_json(scan)["sequences"];
  EXPECT_TRUE(first.contains("ok") && first.contains("unresolved")) << first;
  EXPECT_EQ(first, verdicts());
  sqlite::Database("a.db", false).run("UPDATE sequences SET status = 'ok'");  // as releases had it
  EXPECT_EQ(cli_json(scan)["sequences"], first);
  EXPECT_EQ(cli_json(scan + " --threads 1")["sequences"], first);
}

TEST_F(Scans, AFailedSizeStoresNoEnergyAndIsTriedAgain) {
  const std::string job = "scan --lambda 0.6pi --parity even --max-n 12 --out a.db --backend ";
  const GpuFactory overflowing = tampered_cpu([](BlockedPlan& plan) {
    if (plan.size == 252) plan.neighbour_weight = NAN;  // N = 10
  });
  EXPECT_EQ(cli(job + "cuda", overflowing).status, 3);
  EXPECT_EQ(sqlite::Database("a.db", false).integer("SELECT count(*) FROM levels WHERE n = 10"), 0);
  const Json failed = Json::parse(report("a.db"))["points"][0];
  EXPECT_EQ(failed["status"], "unconverged");
  EXPECT_EQ(failed["sequences"][0]["sizes"][4]["energies"], Json::array());
  EXPECT_EQ(cli("plot boundary a.db --out a.svg").status, 0);

  const Json again = cli_json(job + "cpu");
  EXPECT_EQ(again["solved"], 1);
  EXPECT_EQ(again["sequences"], Json({{"ok", 1}}));
  EXPECT_EQ(sqlite::Database("a.db", false).integer("SELECT seed FROM sizes WHERE n = 10"), 2);
}

TEST_F(Scans, AnOlderStoresPlaceholderIsNoEnergy) {
  const std::string job = "scan --lambda 0.6pi --w 3 --d 1 --max-n 12 --out store-v1.db";
  copy_test_data("store-v1.db");
  sqlite::Database store("store-v1.db", false);
  store.run("UPDATE levels SET energy = 0, error = ?, converged = 0 WHERE n = 4", {DBL_MAX});
  store.run("UPDATE sizes SET converged = 0 WHERE n = 4");
  EXPECT_EQ(Json::parse(report("store-v1.db"))["points"][0]["sequences"][0]["sizes"][1]["energies"],
            Json::array());
  EXPECT_EQ(cli_json(job)["solved"], 1);
  EXPECT_EQ(cli_json("report store-v1.db")["points"][0]["status"], "ok");
}

TEST_F(Scans, TinySolvesShareTheirCommits) {
  const auto start = std::chrono::steady_clock::now();
  ASSERT_EQ(cli_json(scan("--out a.db"))["solved"], 108);
  const auto tenths = (std::chrono::steady_clock::now() - start) / std::chrono::milliseconds(100);
  const std::string header = read_file("a.db");  // its bytes 24 to 27 count the commits
  EXPECT_LE(static_cast<unsigned char>(header.at(27)), 4 + tenths);
}

TEST_F(Scans, ALargerSizeAddsOnlyWhatIsNew) {
  const std::string job = "scan --lambda 0.3pi,0.6pi --out a.db --max-n ";
  EXPECT_EQ(cli_json(job + "8")["solved"], 16);
  EXPECT_EQ(cli_json(job + "8")["solved"], 0);
  const Json more = cli_json(job + "9");
  EXPECT_EQ(more["solved"], 2);
  EXPECT_EQ(more["sequences"], Json({{"ok", 4}}));
  EXPECT_EQ(cli_json(job + "4")["solved"], 0);
  EXPECT_EQ(cli_json("report a.db")["points"][0]["sequences"][1]["sizes"].size(), 5U);
}

TEST_F(Scans, ATimeLimitStopsItAndTheReportNamesWhatIsMissing) {
  EXPECT_EQ(cli(scan("--out a.db --time-limit 0")).status, 3);
  EXPECT_THAT(cli("report a.db").out, HasSubstr("incomplete: missing N = 2 4 6 8 10"));
}

TEST_F(Scans, AFullDiskIsAClearErrorAndLosesNothing) {
  const Json earlier = cli_json("scan --lambda 0.3pi --max-n 3 --levels 2 --out a.db");
  std::vector<std::string> command = program(scan("--out a.db --levels 2"));
  command.insert(command.begin(), {"prlimit", "--fsize=30000"});
  const Outcome full = run_process(command);
  EXPECT_EQ(full.status, 1);
  EXPECT_THAT(full.err, HasSubstr("make room on the disk"));
  const Json resumed = cli_json(scan("--out a.db --levels 2"));
  EXPECT_LE(resumed["solved"], resumed["solves"].get<int>() - earlier["solved"].get<int>());
  EXPECT_EQ(report("a.db"), undisturbed("--levels 2"));
}

TEST_F(Scans, TwoProcessesCanShareAStore) {
  const ScratchFile output;
  Process first(program(scan("--out a.db")), {-1, output.descriptor()});
  Process second(program(scan("--out a.db")), {-1, output.descriptor()});
  EXPECT_EQ(first.wait(), 0);
  EXPECT_EQ(second.wait(), 0);
  EXPECT_EQ(report("a.db"), undisturbed());
}

TEST_F(Scans, TwoShardsUnderMpirunEqualOneProcess) {
  const Outcome outcome = run_process(
      split_words(ROBIN_MPIRUN " -np 2 " ROBIN_PROGRAM " " + scan("--out a.db --shard auto")));
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  const std::string whole = undisturbed();
  EXPECT_EQ(report("a.shard-1-of-2.db a.shard-0-of-2.db"), whole);
  EXPECT_EQ(report("a.db"), whole);
  EXPECT_THAT(cli("report a.shard-0-of-2.db").err, HasSubstr("sizes are missing"));
}

TEST_F(Scans, AGpuTakesWorkOfItsOwn) {
  ASSERT_EQ(cli("scan --lambda 0.6pi --max-n 5 --backend cuda --device 0 --out a.db",
                emulated_gpu::make_backend)
                .status,
            0);
  EXPECT_EQ(
      sqlite::Database("a.db", false).integer("SELECT count(*) FROM sizes WHERE backend = 'cuda'"),
      5);
}

TEST_F(Scans, AWrongStoreIsRefusedAndLeftAsItIs) {
  undisturbed();
  const std::string good = read_file("whole.db");
  sqlite::Database("other.db", true).run("CREATE TABLE notes (text)");
  sqlite::Database("whole.db", false)
      .run("PRAGMA user_version = " + std::to_string(kStoreVersion + 1));
  for (const auto& [bytes, reason] :
       {std::pair<std::string, std::string>{"my notes", "not a scan store"},
        {read_file("other.db"), "not a scan store"},
        {read_file("whole.db"), "newer"},
        {good.substr(0, good.size() - 4096), "damaged"},
        {std::string(good).replace(8192, 300, 300, '\x7f'), "damaged"}}) {
    write_file("a.db", bytes);
    for (const Outcome& outcome : {cli(scan("--out a.db")), cli("report a.db")}) {
      EXPECT_EQ(outcome.status, 2);
      EXPECT_THAT(outcome.err, HasSubstr(reason));
    }
    EXPECT_TRUE(read_file("a.db") == bytes);
  }
}

TEST_F(Scans, ReleasedFormatsStillOpenAndGrow) {
  fs::copy(fs::path(ROBIN_TEST_DATA) / "store-v1.db", ".");
  EXPECT_NEAR(
      cli_json("report store-v1.db")["points"][0]["sequences"][0]["sizes"][4]["energies"][0],
      -6.461334923273329, 1e-12);
  EXPECT_EQ(cli_json("scan --lambda 0.6pi --w 3 --d 1 --max-n 13 --out store-v1.db")["solved"], 1);
}

TEST(Shards, ShareTheCostEvenly) {
  std::vector<double> seconds;
  int solves = 0;
  const std::string job = "scan --lambda 0.1pi:0.9pi:0.1pi --w 0:3 --d 0:4 --max-n 20 --dry-run";
  for (const char* shard : {"1/3", "2/3", "3/3"}) {
    const Json forecast = cli_json(job + " --shard " + shard);
    seconds.push_back(forecast["seconds"]);
    solves += forecast["solves"].get<int>();
  }
  EXPECT_EQ(solves, cli_json(job)["solves"]);
  EXPECT_LT(std::ranges::max(seconds), 1.05 * std::ranges::min(seconds));
}

}  // namespace
}  // namespace robin::test
