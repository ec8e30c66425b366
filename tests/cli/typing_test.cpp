// What has one meaning is accepted, and a slip is answered with what was probably meant.
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

TEST(Typing, WhatHasOneMeaningIsAccepted) {
  const std::string spectrum = "spectrum --lambda 0.6pi --N 6 --w 3 --d 1";
  for (const auto& [typed, meant] : std::vector<std::pair<std::string, std::string>>{
           {"spectrum --lambda 0.6pi -N 6 -w 3 -d 1", spectrum},
           {"spectrum -lambda 108deg --n=6 -w3 –d 1", spectrum},
           {"--lambda 0.6pi Spectrum --N 6 —w 3 --D 1", spectrum},
           {"--lambda 1 --max-N 4 --xi -pi/4", "--lambda 1 --max_n 4 --xi=-0.25pi"},
           {"energies --lambda 1 --beta1 1/2", "energies --lambda 1rad --beta1 0.5"},
           {"help", "--help"},
           {"help scan", "scan -h"},
           {"kac help", "kac --help"},
           {"version", "--version"}}) {
    const Outcome outcome = cli(typed);
    EXPECT_EQ(outcome.status, 0) << typed << outcome.err;
    EXPECT_NE(outcome.out, "");
    EXPECT_EQ(outcome.out, cli(meant).out) << typed;
  }
  const GpuFactory none = [](int, int) -> std::unique_ptr<Backend> {
    throw DeviceUnavailable("none");
  };
  EXPECT_EQ(cli(spectrum + " --backend gpu", none).status, 4);
}

TEST(Typing, ASlipGetsASuggestion) {
  for (const auto& [typed, answer] : std::vector<std::pair<std::string, std::string>>{
           {"--lamda 0.6pi", "did you mean --lambda?"},
           {"--lambda 1 --level 3", "did you mean --levels?"},
           {"--lambda 1 --tolerance 1e-9", "did you mean --tol?"},
           {"--lambda 1 --N 12",
            "but of spectrum, transfer, kac, states, matrix; did you mean --max-n?"},
           {"--lambda 1 --shard auto", "but of scan"},
           {"spectrun --lambda 1", "did you mean spectrum?"},
           {"--lambda 1 --d 0 1 2", "'1 2' belongs to no option"},
           {"--lambda 1 --out --quiet", "--out needs a value"},
           {"--lambda 0,6pi", "write 0.6pi"},
           {"scan --lambda 1 --xi 0,3pi --dry-run", "or the two values 0 and 3pi"}}) {
    const Outcome outcome = cli(typed);
    EXPECT_EQ(outcome.status, 2) << typed;
    EXPECT_THAT(outcome.err, HasSubstr(answer));
  }
}

using Pasted = InScratchFolder;

TEST_F(Pasted, AJobFileThatIsNoTomlIsRefusedWithItsLine) {
  for (const auto& [text, line] : {std::pair{"w = 1\nlambda\u00a0= '0.6pi'\n", "line 2"},
                                   {"```toml\nlambda = '0.6pi'\n```\n", "line 1"}}) {
    write_file("job.toml", text);
    const Outcome outcome = cli("scan job.toml --dry-run");
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr(line));
  }
}

TEST(Typing, AValueStaysAsItWasTyped) {
  for (const char* typed : {"--operator -w3", "--operator=-w3"})
    EXPECT_THAT(cli(std::string("matrix --lambda 1 --N 4 ") + typed).err, HasSubstr("'-w3'"));
}

TEST(Typing, AnAxisThatAPlotDoesNotHaveIsRefused) {
  EXPECT_THAT(cli("plot weights a.db --against xi --out -").err, HasSubstr("leave out --against"));
}

using BadPoints = InScratchFolder;

TEST_F(BadPoints, AreNamedAndLeftOutOfTheGrid) {
  for (const auto& [grid, named] : std::vector<std::pair<std::string, std::string>>{
           {"--lambda 0.1pi:0.9pi:0.1pi --r -7:7",
            "--lambda 0.9pi --r -7 --d 0 --parity odd: N = "},
           {"--lambda 0:pi:0.5pi", "--lambda 1pi --w 0 --d 0: lambda"},
           {"--lambda 1 --s 0:1", "--s 0: s = 0"},
           {"--lambda 1 --w -1:0", "--w -1 --d 0"}}) {
    const Outcome outcome = cli("scan --dry-run --format json " + grid);
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_GT(Json::parse(outcome.out)["solves"], 0);
    EXPECT_THAT(outcome.err, HasSubstr(named));
  }
}

TEST_F(BadPoints, AScanComputesNoOtherLabelThanItWasGiven) {
  const std::string job = "scan --lambda 0.3pi --r 0 --max-n 4 --out a.db --xi -0.31pi";
  const Outcome alone = cli(job);
  EXPECT_EQ(alone.status, 2);
  EXPECT_THAT(alone.err, HasSubstr("does not have r = 0"));
  EXPECT_THAT(files_here(), testing::IsEmpty());

  EXPECT_EQ(cli_json(job + ",-0.1pi")["left_out"], 2);
  const Json points = cli_json("report a.db")["points"];
  ASSERT_EQ(points.size(), 1U);
  for (const Json& sequence : points[0]["sequences"]) EXPECT_EQ(sequence["r"], 0);
}

TEST(TypingAField, IsNoRequestForHelp) {
  const Outcome outcome = cli("spectrum --lambda 0.6pi --N 12 --h 0.3");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("--h is not an option"));
}

}  // namespace
}  // namespace robin::test
