// Two edges through each command, and in the stored formats.
#include "storage/file_kind.hpp"
#include "storage/sqlite.hpp"
#include "tests/support/helpers.hpp"

#include <fstream>

namespace robin::test {
namespace {

using TwoEdgeCommands = InScratchFolder;

const std::string kCell = "spectrum --lambda pi/3 --w 1 --beta12 1 --N 8 --levels 4 --backend cpu ";

TEST_F(TwoEdgeCommands, SpectrumNamesACellInEachFormat) {
  const Json json = cli_json(kCell + "--verify");
  EXPECT_EQ(json["jordan"], Json::parse(R"([{"level": 2, "multiplicity": 2, "eigenvectors": 1}])"));
  EXPECT_EQ(json["imaginary"], Json({0.0, 0.0, 0.0, 0.0}));
  EXPECT_NEAR(json["repeated"][0]["energy"], -7.689100427772614, json["repeated"][0]["error"]);
  EXPECT_EQ(json["parameters"]["left_w"], 0);
  EXPECT_TRUE(json["verification"]["passed"] && json["verification"]["transposed"]);
  EXPECT_THAT(cli(kCell).out, testing::ContainsRegex("-7.6891004277.* 2 +1 +Jordan cell"));
  EXPECT_THAT(cli(kCell + "--format csv").out, testing::HasSubstr(",true,0,2,1,"));
  EXPECT_TRUE(cli_json("spectrum --lambda pi/3 --N 8 --engine spin")["jordan"].is_null());
}

TEST_F(TwoEdgeCommands, ANearMissIsNotCalledACell) {
  const std::string job = "spectrum --lambda pi/3 --w 3 --N 6 --levels 2 --beta12 ";
  EXPECT_EQ(cli_json(job + "0")["jordan"].size(), 1U);
  EXPECT_TRUE(cli_json(job + "1e-4")["repeated"].empty());
  EXPECT_TRUE(cli_json(job + "1e-10")["jordan"].empty());
  EXPECT_THAT(cli(job + "1e-10").out, HasSubstr("rounding cannot tell"));
}

TEST_F(TwoEdgeCommands, ScalingBothFugacitiesScalesTheLoopAcross) {
  const auto energies = [](const std::string& weights) {
    return cli_json("spectrum --lambda 0.4pi --N 8 --levels 3 " + weights)["energies"]
        .get<std::vector<double>>();
  };
  EXPECT_NEAR(energies("--beta1 2 --beta2 2 --beta12 1")[0], -8.642749, 1e-6);
  for (const auto& [scaled, plain] :
       {std::pair{"--beta1 2 --beta2 2 --left-w 0", "--beta12 0.5"},
        {"--w 1 --beta1 -3 --beta2 1.5 --beta12 2", "--w 1 --beta1 1 --beta2 -0.5 --beta12 -2/3"}})
    EXPECT_LT(largest_difference(energies(scaled), energies(plain)), 1e-10) << scaled;
}

TEST_F(TwoEdgeCommands, EachRefusalNamesItsRemedy) {
  for (const auto& [job, remedy] : std::vector<std::pair<std::string, std::string>>{
           {"--d 1 --beta12 0.5", "leave it out"},
           {"--r 1", "name the seam with --w"},
           {"--engine spin", "use --engine link"},
           {"spectrum --N 4 --engine bethe", "use --engine link"},
           {"scan --engine spin --out a.db", "use --engine link"},
           {"transfer --N 4", "use `spectrum`"},
           {"transfer --N 2:12", "use `spectrum`"},
           {"energies --u 0.1", "leave out --u"},
           {"--beta12 3", "take it from 0 to 1.527864"},
           {"--beta12 -2 --w 1", "complex conformal weights"},
           {"scan --beta12 3 --out a.db", "take it from"},
           {"--beta12 1pi", "a number"},
           {"--left-xi 0.6pi", "on the left edge"},
           {"spectrum --N 63", "take a smaller N"}}) {
    const Outcome outcome = cli(job + " --lambda 0.4pi --left-w 0");
    EXPECT_EQ(outcome.status, 2) << job;
    EXPECT_THAT(outcome.err, HasSubstr(remedy)) << job;
  }
  EXPECT_THAT(files_here(), testing::IsEmpty());
  for (const char* end : {"0", "1.527864"})
    EXPECT_EQ(cli(std::string("--lambda 0.4pi --max-n 4 --beta12 ") + end).status, 0);
  EXPECT_THAT(cli("matrix --lambda 1 --N 2 --operator f0").err, HasSubstr("--beta12 1"));
}

TEST_F(TwoEdgeCommands, ALackOfMemoryIsNotMetWithEnginesThatWouldRefuse) {
  const std::string job = "spectrum --lambda 0.4pi --N 30 --max-memory 100M";
  EXPECT_THAT(cli(job).err, HasSubstr("--engine spin"));
  const Outcome outcome = cli(job + " --beta12 1");
  EXPECT_EQ(outcome.status, 4);
  EXPECT_THAT(outcome.err, HasSubstr("would fit"));
  EXPECT_THAT(outcome.err, testing::Not(HasSubstr("--engine")));
}

TEST_F(TwoEdgeCommands, AWiderSearchKeepsToTheForecast) {
  const std::string job =
      "spectrum --lambda pi/2 --beta12 5 --N 11 --levels 3 --backend cpu --verbose";
  Options options{.levels = 3};
  const Demand demand =
      demand_of(*boundary_of({1, 0, 0, {}, {}, LeftEdge{}}), 11, options, cpu_backend());
  const auto expected = cli_json(job)["energies"].get<std::vector<double>>();
  for (const Index vectors : {demand.room.least, demand.room.least + 3}) {
    const std::string limited = job + " --format json --max-memory " +
                                std::to_string(std::llround(demand.bytes(vectors)) + 1);
    ASSERT_EQ(Json::parse(cli(limited + " --dry-run").out)["vectors"], vectors);
    const Outcome outcome = cli(limited);
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_THAT(outcome.err, HasSubstr("a wider search follows"));
    const std::string basis = "link: searches for [0-9]+ levels in doubles with a basis of " +
                              std::to_string(vectors - 2);
    EXPECT_THAT(outcome.err, testing::ContainsRegex("wider search follows.*N = 11, " + basis));
    EXPECT_LT(largest_difference(Json::parse(outcome.out)["energies"].get<std::vector<double>>(),
                                 expected),
              1e-10);
  }
}

TEST_F(TwoEdgeCommands, EachFileOfVectorsSaysWhatItCannotHold) {
  const std::string job = "spectrum --lambda 0.4pi --beta12 -3 --N 6 --eigenvectors ";
  ASSERT_EQ(cli(job + "v.npy").status, 0);
  EXPECT_THAT(read_file("v.npy"), HasSubstr("'descr': '<c16'"));
  EXPECT_THAT(cli(job + "v.npz").err, testing::Not(HasSubstr("warning")));
  const Outcome refused = cli(job + "w.npy --vectors both");
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("end the name in .npz"));
  EXPECT_THAT(files_here(), testing::ElementsAre("v.npy", "v.npz"));
  const Outcome doubtful =
      cli("spectrum --lambda 0.99pi --w 3 --d 2 --xi -0.084pi --alpha 0.978pi --N 17 --levels 8 "
          "--vectors both --eigenvectors v.npz");
  EXPECT_EQ(doubtful.status, 3);
  EXPECT_THAT(doubtful.out, HasSubstr("relations ONLY to"));
}

TEST_F(TwoEdgeCommands, EachEdgeAddsItsOwnEnergy) {
  const Json both = cli_json("energies --lambda 0.4pi --w 1 --left-w 2 --left-xi 0.1pi");
  const Json left = cli_json("energies --lambda 0.4pi --w 2 --xi 0.1pi");
  EXPECT_EQ(both["left_robin"], left["robin"]);
  EXPECT_NEAR(both["boundary"], left["boundary"].get<double>() + both["robin"].get<double>(),
              1e-14);
}

TEST_F(TwoEdgeCommands, StatesAreDrawnBetweenTwoBoundaries) {
  EXPECT_THAT(cli("states --N 3 --beta12 1").out,
              HasSubstr("  ┠───╮   ┃\n  ┠─╮ │ ╭─┨\n  ┃ ● ● ● ┃   rank 4   word 001   llb"));
  EXPECT_THAT(cli("states --N 1 --beta12 1 --format svg").out,
              HasSubstr("M10 0A10 11 0 0 0 0 -11"));
}

TEST_F(TwoEdgeCommands, TheMainJobCountsEachTower) {
  // q = 0.4 + 2k at g = 1/2 gives towers from −0.045, 1.155 and 2.755.
  const Json sequence = cli_json(
      "--lambda pi/2 --beta12 1.3090169943749474 --levels 6 --parity even --max-n 14")["sequences"]
                                                                                      [0];
  const std::vector<double> expected{-0.045, 0.955, 1.155, 1.955, 1.955, 2.155};
  for (std::size_t j = 0; j < expected.size(); ++j) {
    const Json& level = sequence["levels"][j];
    EXPECT_NEAR(level["predicted"], expected[j], 1e-12);
    EXPECT_TRUE(level["resolved"]);
    EXPECT_NEAR(level["weight"], expected[j], 3 * level["error"].get<double>());
    EXPECT_EQ(level["tower"], j == 2 || j == 5 ? 1 : 0);
  }
  const auto begins = [](const Json& counts, const std::vector<int>& first) {
    return counts.size() >= first.size() && std::equal(first.begin(), first.end(), counts.begin());
  };
  EXPECT_TRUE(begins(sequence["towers"][0]["counts"], {1, 1, 2})) << sequence["towers"];
  EXPECT_TRUE(begins(sequence["towers"][1]["counts"], {1, 1})) << sequence["towers"];
  EXPECT_TRUE(begins(sequence["predicted_towers"][0]["counts"], {1, 1, 2, 3, 5}));
}

TEST_F(TwoEdgeCommands, AScanStoresWhatTheMainJobPrints) {
  const std::string job =
      "--lambda 0.53pi --left-xi -0.95pi --left-alpha 0.08pi --w 1 --xi -0.76pi --alpha 0.55pi "
      "--parity odd --max-n 9 --levels 4 --beta12 ";
  const Outcome scanned = cli("scan --out a.db " + job + "1.04,9");
  EXPECT_THAT(scanned.err, testing::ContainsRegex("leaving out .*--beta12 9 .*complex"));
  Json stored = cli_json("report a.db")["points"][0]["sequences"][0];
  for (const char* key : {"status", "message", "missing"}) stored.erase(key);
  EXPECT_EQ(stored, cli_json(job + "1.04")["sequences"][0]);
  EXPECT_THAT(stored["sizes"][3]["imaginary"].get<std::vector<double>>(),
              testing::Contains(testing::Ne(0)));
}

TEST_F(TwoEdgeCommands, AStoreOfVersionOneStaysWholeAndGoesOn) {
  copy_test_data("store-v1.db");
  const std::string bytes = read_file("store-v1.db");
  const Json before = cli_json("report store-v1.db")["points"];
  EXPECT_TRUE(read_file("store-v1.db") == bytes);
  const std::string scan = "scan --lambda 0.6pi --w 3 --out store-v1.db ";
  EXPECT_EQ(cli_json(scan + "--beta12 0:1:0.5 --parity even --max-n 4")["solved"], 6);
  Json after = cli_json("report store-v1.db")["points"];
  for (const Json& point : before) EXPECT_EQ(std::ranges::count(after, point), 1);
  EXPECT_EQ(after.size(), before.size() + 3);
  EXPECT_EQ(cli_json(scan + "--d 1 --max-n 13")["solved"], 1);
  EXPECT_EQ(cli_json(scan + "--parity even --max-n 4")["solved"], 1);  // one edge is another point
  EXPECT_THAT(cli("report store-v1.db --format csv").out,
              HasSubstr("resolved,left_w,left_xi,left_alpha,beta12,"));
}

TEST_F(TwoEdgeCommands, AnUpgradeKeepsWhatAUserAdded) {
  copy_test_data("store-v1.db");
  for (const char* addition :
       {"ALTER TABLE sequences ADD COLUMN note TEXT", "UPDATE sequences SET note = 'figure ' || id",
        "CREATE INDEX by_note ON sequences (note)", "CREATE TABLE earlier (id)",
        "CREATE TRIGGER log AFTER INSERT ON sequences BEGIN INSERT INTO earlier VALUES (1); END"})
    sqlite::Database("store-v1.db", false).run(addition);
  ASSERT_EQ(cli("scan --lambda 1 --beta12 1 --parity odd --max-n 3 --out store-v1.db").status, 0);
  sqlite::Database store("store-v1.db", false);
  EXPECT_EQ(store.integer(
                "SELECT count(*) FROM sequences INDEXED BY by_note WHERE note = 'figure ' || id"),
            store.integer("SELECT count(*) - 1 FROM sequences"));
  EXPECT_EQ(store.integer("SELECT count(*) FROM earlier"), 1);
}

TEST_F(TwoEdgeCommands, AJobFileTakesALeftEdge) {
  std::ofstream("job.toml") << "lambda = '0.4pi'\nleft-w = [0, 2]\nleft_xi = '0.1pi'\n"
                               "beta12 = [0.5, 1]\nmax-n = 2\nout = 'a.db'\n";
  EXPECT_EQ(cli_json("scan job.toml --dry-run")["points"], 4);
  EXPECT_EQ(cli_json("scan job.toml --dry-run --beta12 0:1:0.25")["points"], 10);
  for (const auto& [typed, cause] : {std::pair{"0,5", "could be the one value 0.5"},
                                     {"0:1", "first:last:step"},
                                     {"0:1pi:0.5", "a number"}})
    EXPECT_THAT(cli(std::string("scan job.toml --beta12 ") + typed).err, HasSubstr(cause));
}

TEST_F(TwoEdgeCommands, TheirOwnFormatsStillOpen) {
  copy_test_data("store-v2.db");
  copy_test_data("two-edges-v3.ckpt");
  const Json points = cli_json("report store-v2.db")["points"];
  ASSERT_EQ(points.size(), 2U);
  EXPECT_FALSE(points[0].contains("beta12"));
  EXPECT_NEAR(points[1]["sequences"][0]["sizes"][3]["energies"][0], -8.93649805201504, 1e-11);
  const Outcome outcome = cli(kCell + "--checkpoint two-edges-v3.ckpt");
  EXPECT_THAT(outcome.err, HasSubstr("going on from"));
  EXPECT_THAT(outcome.out, HasSubstr("-7.6891004277"));
}

TEST_F(TwoEdgeCommands, CheckpointsOfLaterSearchesStillOpen) {
  for (const auto& [name, more] :
       {std::pair{"wider-v4.ckpt", ""}, {"both-v4.ckpt", " --vectors both --eigenvectors v.npz"}}) {
    copy_test_data(name);
    const std::string job =
        std::string(
            "spectrum --lambda pi/2 --beta12 5 --N 8 --levels 3 --backend cpu --format json") +
        more;
    const Outcome outcome = cli(job + " --checkpoint " + name);
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_THAT(outcome.err, HasSubstr("going on from"));
    EXPECT_LT(largest_difference(Json::parse(outcome.out)["energies"].get<std::vector<double>>(),
                                 Json::parse(cli(job).out)["energies"].get<std::vector<double>>()),
              1e-11);
  }
}

TEST_F(TwoEdgeCommands, ASolveGoesOnFromItsOwnCheckpointAlone) {
  const std::string job = kCell + "--format json --checkpoint a.ckpt ";
  Outcome outcome{3, "", ""};
  int runs = 0;
  for (; outcome.status == 3 && runs < 500; ++runs) outcome = cli(job + "--time-limit 0");
  EXPECT_GT(runs, 5);
  EXPECT_EQ(outcome.out, cli(kCell + "--format json").out);
  ASSERT_EQ(cli(kCell + "--checkpoint b.ckpt --time-limit 0").status, 3);
  for (const char* other : {"--beta12 0.5", "--left-w 1", ""}) {
    EXPECT_THAT(
        cli(std::string("spectrum --lambda pi/3 --w 1 --N 8 --levels 4 --checkpoint b.ckpt ") +
            other)
            .err,
        testing::ContainsRegex("another solve .*--beta12 1 --N 8"));
  }
}

}  // namespace
}  // namespace robin::test
