#include <unsupported/Eigen/SparseExtra>

#include "cli/program.hpp"
#include "output/digits.hpp"
#include "solver/dense.hpp"
#include "tests/support/helpers.hpp"
#include "tests/support/literal_model.hpp"
#include "tests/support/mocks.hpp"

namespace robin::test {
namespace {

const std::string kExample = " --lambda 0.6pi --w 3 --d 1 ";

TEST(MainJob, TheExampleGivesItsWeights) {
  if (kSanitized) GTEST_SKIP() << "N = 24 takes minutes under the sanitizers";
  const Json job = cli_json(kExample);
  EXPECT_EQ(job["schema"], 1);
  const Json& even = job["sequences"][0];
  const Json& odd = job["sequences"][1];
  EXPECT_EQ(even["r"], 1);
  EXPECT_EQ(odd["r"], -1);
  EXPECT_EQ(even["sizes"].back()["dimension"], 2'496'144);
  EXPECT_NEAR(even["levels"][0]["weight"], -1.0 / 8, 1e-7);
  EXPECT_NEAR(odd["levels"][0]["weight"], 11.0 / 8, 1e-5);
}

TEST(MainJob, KacLabelsAndFugacitiesNameSectorsToo) {
  const Json labelled = cli_json("--model 2,5 --r -1 --s 2 --max-n 12");
  EXPECT_EQ(labelled["parameters"]["w"], 2);
  ASSERT_EQ(labelled["sequences"].size(), 1U);
  EXPECT_EQ(labelled["sequences"][0]["predicted"], 1.375);

  const double alpha = cli_json("energies --lambda 1 --beta1 3 --beta2 -2")["parameters"]["alpha"];
  EXPECT_NEAR(std::sin(alpha) / std::sin(alpha - 1), -1.5, 1e-14);
}

TEST(MainJob, TooFewSizesGiveNoWeight) {
  EXPECT_TRUE(cli_json(kExample + "--max-n 8")["sequences"][0]["levels"].empty());
  EXPECT_THAT(cli(kExample + "--max-n 8").out, HasSubstr("too few sizes"));
}

TEST(CommandLine, BadInputIsRefusedWithCauseAndRemedy) {
  const std::vector<std::tuple<std::string, int, std::string>> cases{
      {"--lambda 1.2pi", 2, "between 0 and pi"},
      {"--w 3", 2, "--lambda 0.6pi"},
      {"--model 2,4", 2, "1,2 has this lambda"},
      {"--lambda 2pi/3 --w 1", 2, "singular"},
      {"--lambda 1 --model 2,5", 2, "give only one"},
      {"--lambda 1 --w -1", 2, "from 0 to"},
      {"--lambda 1 --w 0:3", 2, "robin-gpu scan"},
      {"--lambda 1 --w 1 --w 2", 2, "twice"},
      {"--lambda 1 --s 0", 2, "starts at 1"},
      {"--lambda 1 --format xml", 2, "text, json, csv"},
      {"--lambda 1 --levels 0", 2, "at least 1"},
      {"--lambda 1 --tol 0", 2, "between 0 and 1"},
      {"--lambda 1 --w 30 --max-n 8", 2, "even N from 30"},
      {"--lambda 1 --engine bethe --levels 2 --max-n 5000", 2, "take N up to 4096"},
      {"--lambda 1 --engine bethe --levels 100000", 2, "ask for fewer --levels"},
      {"--model 2,5 --r 1 --parity odd", 2, "leave out --parity"},
      {"--lambda 1 --lamda 2", 2, "--help"},
      {"spectra", 2, "not a command"},
      {"--lambda 1 --max-n 50", 4, "would fit"},
      {"spectrum --lambda 1 --N 24 --max-memory 60M", 4, "N = 22 would fit"},
      {"spectrum --lambda 1 --N 99", 2, "--engine bethe"},
      {"spectrum --lambda 1", 2, "--N 12"},
      {"spectrum" + kExample + "--N 3", 2, "odd N from 5"},
      {"spectrum --lambda 1 --N 4 --out no/such/folder", 2, "cannot write"},
      {"transfer --lambda pi/2 --N 4", 2, "loop weight"},
      {"energies --lambda 1 --u 2", 2, "from 0 to lambda"},
      {"matrix --lambda 1 --N 4 --operator e4", 2, "1 to N - 1"},
      {"kac --lambda 1", 2, "--model 2,5"},
      {"scan --lambda 0.1:3:0.001 --w 0:99 --d 0:99 --out x.db", 2, "limit is 1000000"},
      {"scan --lambda 1", 2, "--out scan.db"},
      {"report nothing.db", 2, "no file"}};
  for (const auto& [arguments, status, message] : cases) {
    const Outcome outcome = cli(arguments);
    EXPECT_EQ(outcome.status, status) << arguments;
    EXPECT_EQ(outcome.out, "") << arguments;
    EXPECT_THAT(outcome.err, HasSubstr(message)) << arguments;
  }
}

TEST(CommandLine, EveryCommandHasHelpWithExamples) {
  for (const auto& command : robin::cli::robin_gpu().commands) {
    const Outcome outcome = cli(std::string(command.name) + " --help");
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.out, HasSubstr("Examples:\n  robin-gpu"));
  }
}

TEST(CommandLine, EveryCommandSpeaksTextJsonAndCsv) {
  for (const std::string& job :
       {kExample + "--max-n 10", "spectrum --N 8 --levels 3 --xi -pi/4" + kExample,
        "energies --u 0.2" + kExample, "transfer --N 6" + kExample, "matrix --N 6" + kExample,
        "spectrum --N 28 --dry-run --max-memory 2G" + kExample,
        std::string("kac --model 3,5 --N 6"), std::string("states --N 5 --w 2")}) {
    EXPECT_EQ(cli_json(job)["version"], ROBIN_VERSION);
    EXPECT_NE(cli(job).out, "");
    const Outcome quiet = cli(job + " --format csv --quiet");
    std::istringstream lines(quiet.out);
    std::set<Index> widths;
    for (std::string line; std::getline(lines, line);) widths.insert(std::ranges::count(line, ','));
    EXPECT_EQ(widths.size(), 1U) << job;
    EXPECT_THAT(quiet.err, testing::Not(HasSubstr("\r")));
  }
  EXPECT_THAT(cli("kac --model 2,5 --format latex").out, HasSubstr("$-\\frac{1}{8}$ &"));
  EXPECT_THAT(cli("states --N 4 --format svg").out, HasSubstr("</svg>"));
}

TEST(CommandLine, OnlySignificantDigitsAreShown) {
  EXPECT_EQ(front::with_error(-0.125000012, 4.1e-8), "-0.12500001 ± 5e-08");
  EXPECT_EQ(front::with_error(1.3749, 0.0096), "1.37 ± 0.01");
  EXPECT_EQ(front::error_text(0.00099), "0.001");
  EXPECT_EQ(front::significant(-1e-9L, 3e-7), "0.000000");
}

TEST(States, ThePapersExamplesAppear) {
  const auto patterns = [](const std::string& sector) {
    std::set<std::string> found;
    const Json listed = cli_json("states " + sector);
    for (const Json& state : listed["states"]) found.insert(state["pattern"].get<std::string>());
    return found;
  };
  using Set = std::set<std::string>;
  EXPECT_EQ(patterns("--N 4"), (Set{"()()", "(())", "()bb", "bb()", "b()b", "bbbb"}));
  EXPECT_EQ(patterns("--N 3 --w 1 --d 1"), (Set{"|bs"}));
  EXPECT_EQ(patterns("--N 3 --w 2 --d 1"), (Set{"|ss", "()s", "s()"}));
  EXPECT_EQ(patterns("--N 4 --w 2"), (Set{"()ss", "bbss", "s()s", "ss()"}));
  EXPECT_THAT(cli("states --N 3 --w 1 --d 1").out,
              HasSubstr("  │ ╭─────┨\n  │ │ ╭─╮ ┃\n  ● ● ●┊○ ┃"));
}

using Export = InScratchFolder;

TEST_F(Export, MatricesAreThePapersAndHaveTheSpectrum) {
  const auto exported = [](const std::string& name) {
    EXPECT_EQ(cli("matrix --N 8 --out m.mtx --operator " + name + kExample).status, 0);
    Eigen::SparseMatrix<double> read;  // by Eigen's own reader of the format
    EXPECT_TRUE(Eigen::loadMarket(read, "m.mtx"));
    Matrix matrix(56, 56);
    for (int i = 0; i < 56 * 56; ++i) matrix.data[i] = read.coeff(i % 56, i / 56);
    return matrix;
  };
  const LiteralModel model(8, 3, 1, times_pi(0.6L), times_pi(-0.3L), times_pi(0.8L));
  EXPECT_LT(distance(exported("F"), model.robin()), 1e-13);
  EXPECT_LT(distance(exported("e3"), model.e(3)), 1e-13);
  const Matrix h = exported("H");
  EXPECT_LT(distance(h, model.hamiltonian()), 1e-13);

  const Json spectrum =
      cli_json("spectrum --N 8 --levels 3 --vectors left --eigenvectors v.npy" + kExample);
  EXPECT_EQ(spectrum["eigenvectors"]["side"], "left");
  const std::string npy = read_file("v.npy");
  ASSERT_EQ(npy.size(), 128U + 3 * 56 * 8);
  EXPECT_THAT(npy, HasSubstr("'fortran_order': True, 'shape': (56, 3)"));
  for (Index j = 0; j < 3; ++j) {
    const double energy = spectrum["energies"][j];
    EXPECT_NEAR(eigenvalues(h, Order::kAscending, false)[j].real(), energy, 1e-12);
    Matrix left(1, 56);
    std::memcpy(left.data.data(), &npy[128 + j * 56 * 8], 56 * sizeof(double));
    EXPECT_GT(std::ranges::max(left.data), 0.1);
    EXPECT_LT(distance(left * h, energy * left), 1e-12);
  }

  const Json ground = cli_json("spectrum --N 8 --eigenvectors v.npy" + kExample);
  EXPECT_EQ(ground["eigenvectors"]["side"], "right");
  Matrix right(56, 1);
  std::memcpy(right.data.data(), &read_file("v.npy")[128], 56 * sizeof(double));
  EXPECT_GT(std::ranges::max(right.data), 0.1);
  EXPECT_LT(distance(h * right, ground["energies"][0].get<double>() * right), 1e-12);
  EXPECT_THAT(cli("spectrum --N 8 --vectors right" + kExample).err,
              HasSubstr("add --eigenvectors"));
}

TEST(Verify, PassesOnTheRightOperatorAndFailsOnAWrongOne) {
  const GpuFactory faulty =
      tampered_cpu([](BlockedPlan& plan) { plan.neighbour_weight *= 1 + 1e-9; });
  for (const std::string job :
       {"--max-n 12", "spectrum --N 12 --engine spin", "spectrum --N 12 --levels 4"}) {
    EXPECT_EQ(cli_json(job + kExample + "--verify")["verification"]["passed"], true);
    const Outcome wrong = cli(job + kExample + "--verify --backend cuda", faulty);
    EXPECT_EQ(wrong.status, 3) << job;
    EXPECT_THAT(wrong.out, HasSubstr("VERIFICATION FAILED"));
  }
  EXPECT_EQ(
      cli_json("spectrum --N 12 --engine bethe --verify" + kExample)["verification"]["engines"][0],
      "spin");
  EXPECT_EQ(cli("selftest", faulty).status, 3);
  EXPECT_EQ(cli("selftest").status, 0);
}

using Bench = InScratchFolder;

TEST_F(Bench, WritesRecordsAndMergesThem) {
  const Outcome outcome = run_process({ROBIN_BENCH, "--N", "10", "--out", "a.json"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  const Json record = Json::parse(read_file("a.json"));
  for (const char* key : {"device", "driver", "compiler", "commit"})
    EXPECT_NE(record.value(key, ""), "");
  const Outcome merged = run_process({ROBIN_BENCH, "merge", "a.json", "a.json"});
  for (const char* part :
       {"[2]", "step: link", "step: CSR", "orthogonalise", "solve ground state: spin"}) {
    EXPECT_THAT(merged.out, HasSubstr(part));
  }
  EXPECT_EQ(run_process({ROBIN_BENCH, "merge", "missing.json"}).status, 2);
}

TEST(Memory, TheForecastIsWithinATenthOfThePeak) {
  if (kSanitized) GTEST_SKIP() << "the sanitizers add memory of their own";
  const std::string job = kExample + "--N 24 --max-memory 80M --backend cpu";
  const Json planned = cli_json("spectrum --dry-run" + job);
  EXPECT_EQ(planned["vectors"], 3);
  std::vector<std::string> command = split_words("--method link" + job);
  command.insert(command.begin(), ROBIN_BENCH);
  const std::vector<std::string> printed = split_words(run_process(command).out);
  EXPECT_NEAR(std::stod(printed.at(0)) / planned["memory_bytes"].get<double>(), 1, 0.1);
  EXPECT_NEAR(std::stod(printed.at(1)), -12.422271218091916, 1e-11);
}

}  // namespace
}  // namespace robin::test
