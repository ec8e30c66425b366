// The back end over ranks, under mpirun. BackendSuite and SolverSuite run there too.
#include "engine/operators.hpp"
#include "model/terms.hpp"
#include "tests/emulator/emulated_gpu.hpp"
#include "tests/mpi/team.hpp"
#include "tests/support/eigenbasis_survey.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

class Ranks : public testing::Test {
 protected:
  void SetUp() override {
    if (!is_under_mpirun()) GTEST_SKIP() << "ctest runs this under mpirun";
  }
  void TearDown() override { emulator::device() = {}; }

  static double link_step_error(Backend& backend) {
    return step_discrepancy(backend, hamiltonian_terms(Chain(example()), 13), 7);
  }
  static std::vector<double> levels_on(Backend& backend, int nodes, const Options& options) {
    return converged_values(solve(Chain(example()), nodes, options, backend));
  }
};

TEST_F(Ranks, LongMessagesAreSplit) {
  std::vector<double> whole;
  // The low limit cuts through single numbers.
  for (const Index limit : {mpi::kLongestMessage, Index{100}}) {
    mpi::Tuning tuning = fine_tuning();
    tuning.longest_message = limit;
    Team team(tuning);
    if (!team.leads()) continue;
    const auto backend = team.open(false);
    EXPECT_LT(link_step_error(*backend), 1e-12);
    if (whole.empty()) whole = levels_on(*backend, 11, {2});
    EXPECT_EQ(levels_on(*backend, 11, {2}), whole);
  }
  mpi::Network network(100);
  const std::vector<std::byte> sent(250, std::byte{7});
  std::vector<std::byte> received(250);
  mpi::Transfers transfers;
  network.send(sent, network.rank(), transfers);
  EXPECT_EQ(transfers.size(), 3U);
  network.receive(received, network.rank(), transfers);
  network.finish(transfers);
  EXPECT_EQ(received, sent);
}

TEST_F(Ranks, DigitsDependOnNeitherTimingNorThreads) {
  Team team({{.least_share = 4000}, mpi::kLongestMessage});
  if (!team.leads()) return;
  for (const Options& options : in_both_precisions({{1}, {1, Engine::kSpin}})) {
    const std::vector<double> found = levels_on(*team.open(false, 1), 18, options);
    EXPECT_EQ(levels_on(*team.open(false, 2), 18, options), found);
    EXPECT_LT(largest_difference(found, levels_on(cpu_backend(), 18, options)), 2e-12);
  }
}

TEST_F(Ranks, EigenvectorsComeInParts) {
  Team team;
  if (!team.leads()) return;
  for (const VectorSide side : {VectorSide::kLeft, VectorSide::kRight}) {
    std::vector<double> alone;
    solve(Chain(example()), 12, {2}, cpu_backend(), with_vectors_to(append_to(alone), side));
    std::vector<double> together;
    solve(Chain(example()), 12, {2}, *team.open(false), with_vectors_to(append_to(together), side));
    EXPECT_LT(largest_difference(together, alone), 1e-10);
  }
  const LinkTerms terms = hamiltonian_terms(Chain(example()), 22);
  const LinkLayout layout(terms, 12);
  const auto words_on = [&](Backend& backend) {
    const Storage storage = backend.allocate(layout.size(), 1);
    backend.fill(storage.vectors[0], {1});
    std::vector<double> all;
    VectorReader(terms, layout, VectorSide::kLeft, backend)
        .read({storage.vectors[0]}, false, [&](std::span<const double> part) {
          EXPECT_LT(std::ssize(part), layout.size() / 2);
          append_to(all)(part);
        });
    return all;
  };
  EXPECT_TRUE(words_on(*team.open(false)) == words_on(cpu_backend()));
}

/// ROBIN_EVERY_SECTOR adds the seeded set and the reference lines.
TEST_F(Ranks, EigenbasesHold) {
  Team team;
  if (!team.leads()) return;
  Machine machine = own_machine();
  machine.make_cpu = [&](int /*threads*/) { return team.open(false); };
  check_hard_eigenbases(&machine);
  if (std::getenv("ROBIN_EVERY_SECTOR") == nullptr) return;
  check_seeded_eigenbases(&machine);
  for (const Json& line : reference("two_edges"))
    checked_eigenbasis(sector_of(line), line["N"], static_cast<int>(line["energies"].size()),
                       VectorSide::kBoth, &machine);
}

TEST_F(Ranks, SolveDefectsBetweenTwoEdges) {
  Team team;
  if (!team.leads()) return;
  const Json line = reference("through_lines")[3];
  for (const bool is_emulated : {false, true}) {
    const Eigenvalues found = solve(Chain(sector_of(line)), line["N"], {2}, *team.open(is_emulated),
                                    {.side = is_emulated ? VectorSide::kLeft : VectorSide::kRight});
    for (const int j : {0, 1})
      EXPECT_NEAR(found.levels[j].real(), line["energies"][j].get<double>(), 1e-10);
  }
}

TEST_F(Ranks, CopiesCrossTheBordersOfRanks) {
  Team team;
  if (!team.leads()) return;
  const auto backend = team.open(true);
  const Storage storage = backend->allocate(100, 2);
  std::vector<double> expected(100);
  for (int i = 15; i < 85; ++i) expected[i] = i;
  backend->upload(std::span(expected).subspan(15, 70), storage.vectors[1], 15);
  EXPECT_EQ(host_copy(*backend, storage.vectors[1]), expected);
  std::vector<double> middle(40);
  backend->download(storage.vectors[1], 30, middle);
  EXPECT_THAT(middle, testing::ElementsAreArray(&expected[30], 40));
}

TEST_F(Ranks, EachTakesAGpuByItsLocalRank) {
  constexpr Index kMemory = 6 << 20;
  for (const int gpus : {1, 2, 8}) {
    emulator::device() = {.count = gpus, .memory = kMemory};
    Team team;
    if (!team.leads()) continue;
    const auto backend = team.open(true);
    EXPECT_EQ(backend->free_memory(), kMemory / divide_up(team.ranks_on_node(), gpus));
  }
}

TEST_F(Ranks, ACudaAwareMpiIsHandedTheDeviceMemory) {
  for (const bool direct : {false, true}) {
    emulator::device().open_to_host = direct;
    Team team;
    if (!team.leads()) continue;
    const auto backend = team.open(true, 1, direct);
    EXPECT_LT(link_step_error(*backend), 1e-12);
    const LinkLayout layout(WordSet::with_ones(10, 5), 5);
    const auto op = backend->load(link_plan(hamiltonian_terms(Chain({1.0}), 10), layout));
    const Storage storage = backend->allocate(layout.size(), 2);
    const emulator::Counters before = emulator::counters();
    op->apply(storage.vectors[0], storage.vectors[1]);
    const bool several = backend->division().ranks > 1;
    EXPECT_EQ(before.bytes_pinned > 0, several && !direct);
    EXPECT_EQ(emulator::counters().bytes_to_host > before.bytes_to_host, several && !direct);
    EXPECT_EQ(emulator::counters().host_waits > before.host_waits, several);
  }
}

TEST_F(Ranks, BuffersTakeLessThanAVectorOnEveryRank) {
  emulator::device().count = 8;
  Team team(mpi::Tuning{});
  if (!team.leads()) return;
  const auto backend = team.open(true);
  const LinkTerms terms = hamiltonian_terms(Chain(example()), 22);
  const LinkLayout layout = link_layout(terms, *backend);
  // What is free is that of the fullest rank.
  const Index at_first = backend->free_memory();
  const Storage storage = backend->allocate(layout.size(), 1);
  const Index vector = at_first - backend->free_memory();
  EXPECT_LT(vector, 8.1 * layout.size() / backend->division().ranks);
  const auto first = backend->load(link_plan(terms, layout));
  const Index one = at_first - vector - backend->free_memory();
  const auto second = backend->load(link_plan(terms, layout));
  const Index tables = at_first - vector - one - backend->free_memory();
  const auto pinned = static_cast<Index>(emulator::counters().bytes_pinned);
  EXPECT_EQ(one - tables, buffer_bytes(backend->division(), layout.size()));
  EXPECT_LE(one - tables + pinned, vector);
}

TEST_F(Ranks, ARefusalOnOneLeavesAllAbleToGoOn) {
  const bool is_last = is_last_rank();
  if (is_last) emulator::device().memory = 4 << 20;
  Team team;
  if (!team.leads()) return;
  const auto backend = team.open(true);
  EXPECT_THAT(
      thrown<OutOfMemory>([&] { backend->allocate(1 << 20, 3); }),
      HasSubstr(is_last ? "the GPU" : "rank " + std::to_string(backend->division().ranks - 1)));
  EXPECT_LT(link_step_error(*backend), 1e-12);
}

}  // namespace
}  // namespace robin::test
