// robin-gpu-mpi as users start it, and as it fails.
#include <mpi.h>

#include <csignal>
#include <thread>

#include "system/process.hpp"
#include "system/stop_signals.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

namespace fs = std::filesystem;
using testing::Not;

/// When one rank fails, Open MPI ends the others with signals. This variable of the environment
/// gives the seconds that it waits between those.
constexpr const char* kPause = "OMPI_MCA_odls_base_sigkill_timeout";

struct Mpirun : InScratchFolder {
  Mpirun() { setenv(kPause, "0", 1); }
};

const std::string kSector = " --lambda 0.6pi --w 3 --d 1 --quiet --threads 1 ";
/// Its 203,490 states are enough for four ranks.
const std::string kLargeSolve = "spectrum --N 21 --backend cpu --format json" + kSector;

/// One rank for each of these words to put before the program.
std::vector<std::string> on_ranks(const std::vector<std::string>& prefixes, const std::string& job,
                                  const std::string& program = ROBIN_MPI_PROGRAM) {
  std::vector<std::string> command = split_words(ROBIN_MPIRUN);
  for (const std::string& prefix : prefixes) {
    command.insert(command.end(), {"-np", "1"});
    for (const std::string& word : split_words(prefix)) command.push_back(word);
    command.push_back(program);
    for (const std::string& word : split_words(job)) command.push_back(word);
    command.emplace_back(":");
  }
  command.pop_back();
  return command;
}

Outcome run_on(int ranks, const std::string& job, const std::string& program = ROBIN_MPI_PROGRAM) {
  return run_process(on_ranks(std::vector<std::string>(ranks), job, program));
}

Json json_on(int ranks, const std::string& job) {
  const Outcome outcome = run_on(ranks, job);
  EXPECT_EQ(outcome.status, 0) << job << "\n" << outcome.err;
  return Json::parse(outcome.out);
}

void expect_one_error(const Outcome& outcome, int status, const std::string& words) {
  EXPECT_EQ(outcome.status, status) << outcome.err;
  EXPECT_EQ(outcome.out, "");
  EXPECT_THAT(outcome.err, HasSubstr(words));
  EXPECT_EQ(outcome.err.find("error:"), outcome.err.rfind("error:")) << outcome.err;
}

#ifdef OPEN_MPI
constexpr bool kIsOpenMpi = true;
#else
constexpr bool kIsOpenMpi = false;
#endif

double ground_energy(const Json& spectrum) { return spectrum["energies"][0]; }
double bethe_energy() { return solve_on_cpu(example(), 21, {1, Engine::kBethe}).levels[0].real(); }

/// A solve on three ranks that has saved itself once, and whose ranks have left their process ids.
struct RunningSolve {
  RunningSolve() {
    await([&] { return fs::exists("solve.ckpt") || !err.contents().empty(); });
  }
  static std::vector<std::string> command() {
    write_file("rank.sh", "echo $$ > ${OMPI_COMM_WORLD_RANK:-$PMI_RANK}.pid; exec \"$@\"");
    return on_ranks({3, "bash rank.sh"},
                    kLargeSolve + "--checkpoint solve.ckpt --checkpoint-every 0");
  }
  static void signal(int rank, int number) {
    kill(std::stoi(read_file(std::to_string(rank) + ".pid")), number);
  }

  ScratchFile out;
  ScratchFile err;
  Process mpirun{command(), {-1, out.descriptor(), err.descriptor()}};
};

TEST_F(Mpirun, TwoEdgesHaveTheirExactGroundState) {
  const std::string job =
      "spectrum --lambda pi/3 --xi 0 --left-xi 0 --N 17 --backend cpu --threads 1";
  EXPECT_GT(cli_json(job + " --dry-run --ranks 2")["buffer_bytes"], 0);
  EXPECT_NEAR(ground_energy(json_on(2, job + " --format json")), -18, 1e-11);
}

TEST_F(Mpirun, TheMainJobPrintsWhatOneProcessDoes) {
  const std::string job = "--max-n 20 --backend cpu --format json" + kSector;
  const Json alone = Json::parse(cli(job).out);
  const Json together = json_on(2, job);
  EXPECT_THAT(together["hardware"], HasSubstr("2 ranks"));
  const Json leaves = together.flatten();
  EXPECT_EQ(leaves.size(), alone.flatten().size());
  for (const Json flat = alone.flatten(); const auto& [key, value] : flat.items()) {
    if (value.is_number_float()) {
      EXPECT_NEAR(leaves.at(key), value, key.find("sizes") != key.npos ? 1e-10 : 1e-6) << key;
    } else if (key != "/hardware") {
      EXPECT_EQ(leaves.at(key), value) << key;
    }
  }
}

TEST_F(Mpirun, OtherCommandsWorkOrSayWhatDoes) {
  const std::string small = "spectrum --N 9 --levels 3 --format csv" + kSector;
  EXPECT_EQ(run_on(5, small).out, cli(small).out);
  EXPECT_EQ(json_on(2, "selftest --backend cpu --threads 1 --format json")["passed"], true);
  EXPECT_EQ(json_on(2, kLargeSolve + "--dry-run")["received_bytes"],
            Json::parse(cli(kLargeSolve + "--dry-run --ranks 2").out)["received_bytes"]);
  expect_one_error(run_on(3, "spectrum --lambda 4 --N 4"), 2, "lambda");
  expect_one_error(run_on(2, "scan --lambda 1 --out a.db"), 2, "--shard auto");
  EXPECT_THAT(shell("ldd \"$0\"").out, Not(HasSubstr("libmpi")));
}

TEST_F(Mpirun, TransferWorksWhereOnlyItsWideVectorsAreDivided) {
  const std::string job = "transfer --N 17 --tol 1e-8 --lambda 0.3pi --threads 1 --format json";
  const double alone = Json::parse(cli(job).out)["eigenvalues"][0];
  EXPECT_NEAR(json_on(2, job)["eigenvalues"][0].get<double>() / alone, 1, 1e-8);
}

TEST_F(Mpirun, CouplingsAndExpectationsAreMeasuredOnDividedVectors) {
  const std::string options = " --backend cpu --quiet --threads 1 --format json";
  const std::string coupling = "coupling --model 2,3 --s 4 --max-n 21" + options;
  const Json divided = json_on(2, coupling)["sizes"].back();
  EXPECT_GT(divided["dimension"], 100'000);
  EXPECT_NEAR(divided["beta"], Json::parse(cli(coupling).out)["sizes"].back()["beta"], 1e-9);
  // At this point every e_j has the expectation 1 in the ground state.
  const Json bonds = json_on(
      2, "spectrum --boundary kac --model 2,3 --N 24 --measure" + options)["expectations"][0]["e"];
  EXPECT_THAT(bonds.get<std::vector<double>>(), testing::Each(testing::DoubleNear(1, 1e-9)));
}

TEST_F(Mpirun, TheBenchmarkRacesOneProcess) {
  const Outcome outcome = run_on(2, "--N 20 --backend cpu --threads 1", ROBIN_MPI_BENCH);
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  for (const char* part : {"2 ranks", "step: link, one process", "state: spin, one process"})
    EXPECT_THAT(outcome.out, HasSubstr(part));
}

TEST_F(Mpirun, AKilledRankLeavesACheckpointForAnyNumberOfRanks) {
  unsetenv(kPause);  // so that the others have the time to try a save
  RunningSolve solve;
  RunningSolve::signal(1, SIGKILL);
  ASSERT_THAT(solve.mpirun.wait(), testing::AnyOf(128 + SIGKILL, SIGKILL)) << solve.err.contents();
  fs::copy_file("solve.ckpt", "plain.ckpt");
  const Json on_two = json_on(2, kLargeSolve + "--checkpoint solve.ckpt");
  EXPECT_NEAR(ground_energy(on_two), bethe_energy(), 1e-11);
  const std::string plain = "spectrum --N 21 --lambda 0.6pi --w 3 --d 1 --format json ";
  const Outcome alone = cli(plain + "--checkpoint plain.ckpt");
  EXPECT_THAT(alone.err, HasSubstr("going on from"));
  EXPECT_NEAR(ground_energy(Json::parse(alone.out)), bethe_energy(), 1e-11);
}

TEST_F(Mpirun, ASignalToAnyRanksSavesAndStops) {
  for (const StopSignal signal : kStopSignals) {
    const std::vector<int> ranks = signal.number % 2 == 0 ? std::vector{2} : std::vector{0, 1, 2};
    fs::remove("solve.ckpt");
    RunningSolve solve;
    for (const int rank : ranks) RunningSolve::signal(rank, signal.number);
    EXPECT_EQ(solve.mpirun.wait(), 3);
    EXPECT_THAT(solve.err.contents(), HasSubstr("the same command goes on"));
  }
  EXPECT_EQ(json_on(3, kLargeSolve + "--checkpoint solve.ckpt"), json_on(3, kLargeSolve));
}

TEST_F(Mpirun, TasksThatMpiHasNotJoinedAreRefused) {
  for (const std::string variable : {"SLURM_STEP_NUM_TASKS", "PMI_SIZE", "OMPI_COMM_WORLD_SIZE"}) {
    const std::string launch = "env -u PMI_SIZE -u OMPI_COMM_WORLD_SIZE " + variable + "=8";
    // Some MPIs read their own launcher's variable, and would wait for the other seven.
    if (variable == (kIsOpenMpi ? "OMPI_COMM_WORLD_SIZE" : "PMI_SIZE")) continue;
    const Outcome outcome = run_process(on_ranks({launch}, kLargeSolve));
    expect_one_error(outcome, 2, "8 tasks were launched (" + variable + ")");
    EXPECT_THAT(outcome.err, HasSubstr("srun --mpi="));
  }
  // Within a job, mpirun's daemons are a step of Slurm's.
  EXPECT_EQ(
      run_process(on_ranks({"env SLURM_STEP_NUM_TASKS=8"}, "spectrum --N 5" + kSector)).status, 0);
}

TEST_F(Mpirun, TheProgramWithoutMpiSaysThatEachTaskDoesItAll) {
  const Outcome outcome = run_on(2, "spectrum --N 5" + kSector, ROBIN_PROGRAM);
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, testing::AllOf(HasSubstr("one of 2 tasks"), HasSubstr("robin-gpu-mpi")));
  for (const char* job : {"scan --lambda 1 --shard auto --dry-run", "energies --lambda 1"})
    EXPECT_THAT(run_on(2, job, ROBIN_PROGRAM).err, Not(HasSubstr("tasks")));
}

TEST_F(Mpirun, GpuTransfersAreStagedUnlessTheyAreChosen) {
  const auto forecast = [](const std::string& more) {
    return run_on(2, "spectrum --lambda 1 --N 20 --backend cuda --dry-run --format json " + more,
                  ROBIN_EMULATED_MPI);
  };
  EXPECT_THAT(forecast("").out, HasSubstr("with transfers staged on the host"));
  EXPECT_THAT(forecast("--gpu-transfers direct").out, HasSubstr("with direct transfers"));
  expect_one_error(forecast("--gpu-transfers fast"), 2, "staged");
}

TEST_F(Mpirun, EachRankChoosesItsGpuBeforeMpiStarts) {
  const auto opened = [](const std::string& options) {
    for (const char* log : {"0", "1"}) fs::remove(log);
    const Outcome outcome = run_process(
        on_ranks({"env EMULATED_GPUS=3 EMULATED_LOG=0", "env EMULATED_GPUS=3 EMULATED_LOG=1"},
                 "spectrum --lambda 1 --N 4 " + options, ROBIN_EMULATED_MPI));
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return read_file("0") + read_file("1");
  };
  EXPECT_EQ(opened(""), "0 before\n0 after\n1 before\n1 after\n");
  EXPECT_EQ(opened("--device 2 --gpu-transfers staged"), "2 before\n2 after\n0 before\n0 after\n");
  for (const char* without_gpu : {"--backend cpu", "--engine bethe", "--help"})
    EXPECT_EQ(opened(without_gpu), "");
}

TEST_F(Mpirun, TooLittleMemoryOnOneRankEndsAll) {
  if (kSanitized) GTEST_SKIP() << "the sanitizers need more address space";
  const std::string job = "spectrum --N 30 --backend cpu" + kSector;
  expect_one_error(run_process(on_ranks({"", "prlimit --as=1000000000"}, job)), 4, "N = 30 needs");
}

TEST_F(Mpirun, AFullDiskEndsAllAndSparesTheCheckpoint) {
  const std::string job = kLargeSolve + "--checkpoint solve.ckpt --time-limit 0";
  ASSERT_EQ(cli(job).status, 3);
  const std::string saved = read_file("solve.ckpt");
  std::vector<std::string> command = on_ranks({"prlimit --fsize=1000000", ""}, job);
  // Shared memory is a file too.
  std::ranges::replace(command, std::string("shm"), std::string("tcp"));
  expect_one_error(run_process(command), 1, "cannot write solve.ckpt");
  EXPECT_TRUE(read_file("solve.ckpt") == saved);
}

TEST_F(Mpirun, AFailedOrMissingGpuOnOneRankEndsAll) {
  const auto run_with = [](const std::vector<std::string>& faults, const std::string& options) {
    return run_process(on_ranks(faults, "spectrum --lambda 0.6pi --w 3 --d 1 --N 20 " + options,
                                ROBIN_EMULATED_MPI));
  };
  expect_one_error(run_with({"", "env EMULATED_LAUNCHES=80", ""}, "--backend cuda"), 1,
                   "rank 1 on");
  expect_one_error(run_with({"", "env EMULATED_GPUS=0"}, "--backend cuda"), 4, "no CUDA device");
  const Outcome fallback = run_with({"", "env EMULATED_GPUS=0"}, "--threads 1");
  EXPECT_EQ(fallback.status, 0);
  EXPECT_THAT(fallback.err, HasSubstr("using the CPU: rank 1"));
  expect_one_error(run_with({"", "env EMULATED_FAULT=skip"}, "--backend cuda"), 1,
                   "failed its check");
  const Outcome checked = run_with({"", "env EMULATED_FAULT=skip"}, "--threads 1");
  EXPECT_EQ(checked.status, 0);
  EXPECT_THAT(checked.err, HasSubstr("using the CPU, since the GPU has failed its check"));
}

}  // namespace
}  // namespace robin::test
