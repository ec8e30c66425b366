// Scans under Slurm and mpirun, beside other ranks, and on a file system without locks.
#include <unistd.h>

#include <atomic>

#include "kernels/cpu/host_limits.hpp"
#include "scan/launch.hpp"

#include "tests/support/mocks.hpp"

namespace robin::test {
namespace {

using testing::ElementsAre;

class Cluster : public InScratchFolder {
 protected:
  static Outcome launch(const std::string& more, const Variables& variables,
                        const GpuFactory& make_gpu = own_machine().make_gpu, int gpus = 0) {
    return run_cli(
        split_words("scan --lambda 0.3pi,0.6pi --w 0,1 --format json --out scan.db " + more),
        make_gpu, variables, gpus);
  }
  static Json share(const Variables& variables) {
    const Outcome outcome = launch("--max-n 4 --shard auto --dry-run", variables);
    return outcome.status == 0 ? Json::parse(outcome.out)["shard"] : Json(outcome.err);
  }
  /// As Slurm describes a task of --array=first-last:step to its batch script.
  static Variables array_task(int task, int first, int last, int step = 1) {
    return {{"SLURM_ARRAY_TASK_ID", std::to_string(task)},
            {"SLURM_ARRAY_TASK_MIN", std::to_string(first)},
            {"SLURM_ARRAY_TASK_MAX", std::to_string(last)},
            {"SLURM_ARRAY_TASK_STEP", std::to_string(step)},
            {"SLURM_ARRAY_TASK_COUNT", std::to_string((last - first) / step + 1)},
            {"SLURM_PROCID", "0"},
            {"SLURM_NTASKS", "1"}};
  }
};

TEST_F(Cluster, TheShareComesFromTheScheduler) {
  EXPECT_EQ(share({{"SLURM_PROCID", "2"}, {"SLURM_NTASKS", "3"}}), Json({2, 3}));
  EXPECT_EQ(share({{"SLURM_PROCID", "0"}, {"SLURM_STEP_NUM_TASKS", "8"}}), Json({0, 8}));
  EXPECT_EQ(share({{"PMI_RANK", "1"}, {"PMI_SIZE", "4"}}), Json({1, 4}));
  EXPECT_EQ(share(array_task(3, 0, 7)), Json({3, 8}));
  EXPECT_EQ(share(array_task(3, 1, 8)), Json({3, 8}));
  EXPECT_EQ(share(array_task(8, 1, 8)), Json({0, 8}));
  Variables array = array_task(5, 1, 7, 2);
  EXPECT_EQ(share(array), Json({2, 4}));
  array["SLURM_STEP_NUM_TASKS"] = "2";
  EXPECT_EQ(share(array), Json({4, 8}));
}

TEST_F(Cluster, AShareInDoubtIsRefused) {
  const auto refusal = [](const Variables& variables) { return share(variables).dump(); };
  EXPECT_THAT(refusal({}), HasSubstr("--shard i/n"));
  EXPECT_THAT(refusal({{"SLURM_PROCID", "0"}, {"SLURM_NTASKS", "8"}}),
              HasSubstr("put srun before"));
  EXPECT_THAT(refusal(array_task(3, 3, 3)), HasSubstr("--shard 3/n"));
  Variables uneven = array_task(5, 1, 7, 2);
  uneven["SLURM_ARRAY_TASK_MAX"] = "20";
  EXPECT_THAT(refusal(uneven), HasSubstr("--shard 5/n"));
  write_file("scan.shard-0-of-4.db", "");
  write_file("scan.shard-0-of-8.db", "");
  EXPECT_THAT(refusal(array_task(3, 3, 3)), HasSubstr("--shard 3/n"));
}

TEST_F(Cluster, ATaskThatIsSubmittedAgainDoesItsOwnShare) {
  const std::string job = "--max-n 6 --shard auto";
  for (const int task : {0, 1, 2}) ASSERT_EQ(launch(job, array_task(task, 0, 3)).status, 0);
  EXPECT_THAT(cli("report scan.db").err, HasSubstr("sizes are missing"));
  const Outcome again = launch(job, array_task(3, 3, 3));
  EXPECT_EQ(Json::parse(again.out)["store"], "scan.shard-3-of-4.db");
  EXPECT_THAT(again.err, HasSubstr("doing shard 3/4"));
  EXPECT_EQ(cli("report scan.db").err, "");
  EXPECT_EQ(share(array_task(2, 2, 3)), Json({2, 4}));
  EXPECT_EQ(share(array_task(0, 0, 0)), Json({0, 4}));
  EXPECT_THAT(launch(job + " --dry-run", array_task(1, 0, 1)).err, HasSubstr("divided anew"));
}

TEST_F(Cluster, AStoreIsReadTogetherWithItsShards) {
  ASSERT_EQ(launch("--max-n 11", {}).status, 0);
  for (const std::string shard : {"0/2", "1/2"})
    ASSERT_EQ(launch("--max-n 13 --shard " + shard, {}).status, 0);
  write_file("scan.shard-notes.db", "no shard");
  ASSERT_EQ(cli("scan --lambda 0.3pi,0.6pi --w 0,1 --max-n 13 --out whole.db").status, 0);
  EXPECT_EQ(cli_json("report scan.db"), cli_json("report whole.db"));
  EXPECT_EQ(cli("plot weights scan.db --out -").out, cli("plot weights whole.db --out -").out);
}

TEST_F(Cluster, RanksOnOneNodeDivideItsGpus) {
  const auto devices = [](const Variables& variables, int gpus) {
    std::set<int> opened;
    const GpuFactory recording = [&](int device, int threads) {
      opened.insert(device);
      return tampered_gpu({})(device, threads);
    };
    EXPECT_EQ(launch("--max-n 2 --backend cuda", variables, recording, gpus).status, 0);
    return opened;
  };
  const Variables mpi{{"OMPI_COMM_WORLD_LOCAL_RANK", "1"}, {"OMPI_COMM_WORLD_LOCAL_SIZE", "2"}};
  const Variables slurm{
      {"SLURM_LOCALID", "2"}, {"SLURM_NODEID", "3"}, {"SLURM_STEP_TASKS_PER_NODE", "2(x3),4"}};
  EXPECT_THAT(devices({}, 3), ElementsAre(0, 1, 2));
  EXPECT_THAT(devices(mpi, 4), ElementsAre(1, 3));
  EXPECT_THAT(devices(slurm, 8), ElementsAre(2, 6));
  EXPECT_THAT(devices(slurm, 2), ElementsAre(0));
}

TEST_F(Cluster, RanksOnOneNodeDivideItsCores) {
  EXPECT_EQ((NodeShare{0, 4}.threads(64, 64)), 16);
  EXPECT_EQ((NodeShare{0, 4}.threads(8, 64)), 8);
  EXPECT_EQ((NodeShare{0, 4}.threads(2, 2)), 1);
  const Outcome crowded =
      launch("--max-n 2 --backend cpu", {{"MPI_LOCALRANKID", "0"}, {"MPI_LOCALNRANKS", "9999"}});
  EXPECT_THAT(crowded.out, HasSubstr(" 1 thread\""));
}

TEST_F(Cluster, RanksHaveOnlyTheCoresOfTheirLauncherAndTheirJob) {
  for (const auto& [process, status] : {std::pair{getpgrp(), "PPid:\t2000000000\n"},
                                        {2000000000, "Cpus_allowed:\t00000040,00000000\n"}}) {
    const std::string folder = "proc/" + std::to_string(process);
    std::filesystem::create_directories(folder);
    write_file(folder + "/status", status);
  }
  EXPECT_EQ(cpu::cores_of_launcher("."), 1);

  const auto caveat = [](const std::string& cores) {
    return shell(
               "core=$(taskset -cp $$ | grep -oE '[0-9]+$'); OMPI_COMM_WORLD_SIZE=2 "
               "SLURM_CPUS_ON_NODE=" +
               cores + " env -u OMP_NUM_THREADS taskset -c $core \"$0\" scan --lambda 1 --dry-run")
        .err;
  };
  EXPECT_THAT(caveat("1"), testing::Not(HasSubstr("--bind-to none")));
  if (cpu::cores_of_launcher() == 1) return;
  EXPECT_THAT(caveat("2"), HasSubstr("one of 2 cores; to use more, add --bind-to none"));
}

TEST_F(Cluster, ASizeThatMeetsNoMemoryIsPutOff) {
  std::atomic<int> refusals = 1000;
  const GpuFactory crowded = tampered_gpu({}, [&](Index size) {
    if (size == 70 && refusals-- > 0) throw OutOfMemory("another rank has it");  // N = 8, w = 0
  });
  const std::string job = "--max-n 10 --backend cuda";
  const Outcome starved = launch(job, {}, crowded);
  EXPECT_EQ(starved.status, 4);
  const Json first = Json::parse(starved.out);
  EXPECT_EQ(first["put_off"], 2);
  EXPECT_EQ(first["solved"], first["solves"].get<int>() - 2);

  refusals = 3;
  const Outcome later = launch(job, {}, crowded);
  EXPECT_EQ(later.status, 0);
  EXPECT_EQ(Json::parse(later.out)["sequences"], Json({{"ok", 8}}));

  const Outcome limited =
      cli("scan --lambda 1 --parity even --max-n 20 --max-memory 10M --out b.db");
  EXPECT_EQ(limited.status, 4);
  EXPECT_THAT(limited.err, HasSubstr("would fit"));
  EXPECT_THAT(cli("report b.db").out, HasSubstr("missing N = 18 20"));
}

TEST_F(Cluster, AScanNeedsNoLocksAndNamesOneThatWasLeftBehind) {
  for (const int error : {ENOSYS, ENOLCK}) {
    without_locks(error, [] {
      ASSERT_EQ(launch("--max-n 6", {}).status, 0);
      EXPECT_EQ(cli_json("report scan.db")["points"].size(), 4U);
      EXPECT_THAT(files_here(), ElementsAre("scan.db"));

      namespace fs = std::filesystem;
      fs::create_directory("scan.db.lock");
      fs::last_write_time("scan.db.lock", fs::file_time_type::clock::now() - std::chrono::hours(1));
      EXPECT_THAT(launch("--max-n 8", {}).err,
                  testing::AllOf(HasSubstr("has no locks"), HasSubstr("scan.db.lock")));
      fs::remove("scan.db.lock");
      EXPECT_EQ(Json::parse(launch("--max-n 8", {}).out)["solved"], 8);
      fs::remove("scan.db");
    });
  }
}

}  // namespace
}  // namespace robin::test
