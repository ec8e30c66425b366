#include <csignal>
#include <thread>

#include "io/process.hpp"
#include "scan/runner.hpp"
#include "tests/emulator/emulated_gpu.hpp"
#include "tests/support/helpers.hpp"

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

TEST_F(Scans, RecordOddPointsAndGoOn) {
  ASSERT_EQ(cli("scan --lambda 2pi/3 --w 0,1,20 --max-n 6 --out a.db").status, 0);
  ASSERT_EQ(cli("scan --lambda 0.9pi --xi 0.2pi --alpha 0.7pi --max-n 6 --engine bethe --out a.db")
                .status,
            0);
  std::vector<std::string> states;
  const Json points = cli_json("report a.db")["points"];
  for (const Json& point : points) states.push_back(point["status"]);
  EXPECT_THAT(states, testing::ElementsAre("ok", "singular", "empty", "refused"));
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

TEST_F(Scans, SigkillAtSeededMomentsLosesNothing) {
  std::mt19937 random(9);
  int killed = 0;
  for (int round = 0; round < 30; ++round) {
    const ScratchFile output;
    Process process(program(scan("--out a.db")), {-1, output.descriptor(), output.descriptor()});
    std::this_thread::sleep_for(std::chrono::microseconds(random() % (4000UL * (round + 1))));
    process.signal(SIGKILL);
    const int status = process.wait();
    ASSERT_THAT(status, testing::AnyOf(0, 128 + SIGKILL)) << output.contents();
    killed += status != 0 ? 1 : 0;
    if (round % 5 == 0 && fs::exists("a.db")) {
      ASSERT_EQ(cli("report a.db").status, 0);
    }
  }
  EXPECT_GT(killed, 0);
  ASSERT_EQ(cli(scan("--out a.db")).status, 0);
  EXPECT_EQ(report("a.db"), undisturbed());
}

TEST_F(Scans, ATimeLimitStopsItAndTheReportNamesWhatIsMissing) {
  EXPECT_EQ(cli(scan("--out a.db --time-limit 0")).status, 3);
  EXPECT_THAT(cli("report a.db").out, HasSubstr("incomplete: missing N = 2 4 6 8 10"));
}

TEST_F(Scans, AFullDiskIsAClearErrorAndLosesNothing) {
  std::vector<std::string> command = program(scan("--out a.db --levels 2"));
  command.insert(command.begin(), {"prlimit", "--fsize=30000"});
  const Outcome full = run_process(command);
  EXPECT_EQ(full.status, 1);
  EXPECT_THAT(full.err, HasSubstr("make room on the disk"));
  const Json resumed = cli_json(scan("--out a.db --levels 2"));
  EXPECT_LT(resumed["solved"], resumed["solves"]);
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
  std::vector<std::string> command = program(scan("--out a.db --shard auto"));
  command.insert(command.begin(), {"mpirun", "--allow-run-as-root", "--oversubscribe", "--mca",
                                   "plm_rsh_agent", "", "-np", "2"});
  const Outcome outcome = run_process(command);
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
  sqlite::Database("whole.db", false).run("PRAGMA user_version = 2");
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

TEST(Shards, ComeFromTheScheduler) {
  const auto shard = [](const std::map<std::string, const char*>& variables) {
    const Shard found = parse_shard("auto", [&](const char* name) {
      return variables.contains(name) ? variables.at(name) : nullptr;
    });
    return std::pair{found.index, found.count};
  };
  EXPECT_EQ(shard({{"SLURM_PROCID", "2"}, {"SLURM_NTASKS", "3"}}), std::pair(2, 3));
  EXPECT_EQ(shard({{"PMI_RANK", "1"}, {"PMI_SIZE", "4"}}), std::pair(1, 4));
  std::map<std::string, const char*> array{{"SLURM_ARRAY_TASK_ID", "5"},
                                           {"SLURM_ARRAY_TASK_MIN", "1"},
                                           {"SLURM_ARRAY_TASK_MAX", "7"},
                                           {"SLURM_ARRAY_TASK_STEP", "2"},
                                           {"SLURM_ARRAY_TASK_COUNT", "4"},
                                           {"SLURM_PROCID", "0"},
                                           {"SLURM_NTASKS", "1"}};
  EXPECT_EQ(shard(array), std::pair(2, 4));
  array["SLURM_STEP_NUM_TASKS"] = "2";
  EXPECT_EQ(shard(array), std::pair(4, 8));
  array["SLURM_ARRAY_TASK_MAX"] = "20";
  EXPECT_THROW(shard(array), InvalidInput);
  EXPECT_THROW(shard({}), InvalidInput);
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

using Plots = InScratchFolder;

TEST_F(Plots, EveryKindIsDrawnInEveryFormat) {
  ASSERT_EQ(cli("scan --lambda 0.4pi,0.6pi --parity even --levels 2 --max-n 12 --out a.db").status,
            0);
  for (const std::string kind :
       {"weights", "boundary", "boundary --against xi", "convergence", "tower"}) {
    const Outcome outcome = cli("plot " + kind + " a.db --out figure.svg");
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_THAT(read_file("figure.svg"), HasSubstr("</svg>"));
    fs::remove("figure.svg");
  }
  cli("plot weights a.db --out figure.pdf");
  cli("plot weights a.db --out figure.png");
  EXPECT_TRUE(read_file("figure.pdf").starts_with("%PDF"));
  EXPECT_TRUE(read_file("figure.png").starts_with("\x89PNG"));
  EXPECT_THAT(cli("plot weights a.db --w 5 --out figure.svg").err, HasSubstr("nothing to draw"));
  EXPECT_EQ(cli("plot weights a.db --out figure.doc").status, 2);
}

TEST_F(Plots, LabelsAndFileNamesStayText) {
  ASSERT_EQ(cli("scan --lambda 0.6pi --max-n 10 --out a.db").status, 0);
  const std::string title = "it's `touch ran` \"; system('touch ran') @x_1 50%";
  const std::string name = "|touch ran; '$(touch ran)'.svg";
  ASSERT_EQ(
      run_cli({"plot", "weights", "a.db", "--title", title + "\n!touch ran", "--out", name}).status,
      0);
  EXPECT_THAT(read_file(name), HasSubstr(title));
  EXPECT_FALSE(fs::exists("ran"));
}

}  // namespace
}  // namespace robin::test
