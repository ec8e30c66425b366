// Paired eigenvectors and Jordan bases, and the real vectors that follow from them.
#include <numeric>

#include "tests/emulator/emulated_gpu.hpp"
#include "tests/support/eigenbasis_survey.hpp"
#include "tests/support/helpers.hpp"
#include "tests/support/literal_model.hpp"

namespace robin::test {
namespace {

TEST(Eigenbases, HoldForEveryReferenceLineOfTwoEdges) {
  for (const Json& line : reference("two_edges")) {
    SCOPED_TRACE(line.dump());
    const int nodes = line["N"];
    if (kSanitized && nodes > 6) continue;
    for (const int levels : {1, 3, static_cast<int>(line["energies"].size())})
      checked_eigenbasis(sector_of(line), nodes, levels);
    // The dense solver takes a minute for each larger matrix.
    if (nodes <= 7 || std::getenv("ROBIN_EVERY_SECTOR") != nullptr)
      checked_eigenbasis(sector_of(line), nodes, std::max(14, (1 << nodes) / 5));
  }
}

TEST(Eigenbases, HoldInASeededSet) {
  if (kSanitized) GTEST_SKIP() << "the hard cases take each path once";
  check_seeded_eigenbases();
}

TEST(Eigenbases, HoldInTheHardCasesOnTheCpuAndOnAnEmulatedGpu) {
  check_hard_eigenbases();
  if (kSanitized) return;
  Machine machine = own_machine();
  machine.make_cpu = [](int /*threads*/) { return emulated_gpu::make_backend(0); };
  check_hard_eigenbases(&machine);
}

TEST(Eigenbases, SeveralCellsDoNotStallTheDenseIteration) {
  checked_eigenbasis({0.3333333333333333 * std::numbers::pi, 3, 0, {}, {}, LeftEdge{0, {}, {}, 0}},
                     8, 4, VectorSide::kLeft);
  EXPECT_EQ(cli("spectrum --lambda 0.3333333333333333pi --w 3 --beta12 0 --N 8 --levels 4").status,
            0);
}

TEST(Eigenbases, TwoCellsWithinTheResolutionKeepTheirOwnChains) {
  const SpectrumResult found =
      checked_eigenbasis({times_pi(0.50000001L), 0, 0, {}, {}, LeftEdge{1}}, 3, 5);
  EXPECT_EQ(found.size.repeated->back().multiplicity, 4);
}

TEST(Eigenbases, AGroundStateInFloatsIsPairedInOneMoreVector) {
  const SpectrumResult found = checked_eigenbasis(example(), kSanitized ? 12 : 18, 1);
  EXPECT_GT(found.size.float_steps, 0.9 * found.size.steps);
  EXPECT_EQ(found.vectors_held, forecast(SpectrumJob{example(), found.size.nodes}).vectors + 1);
  const std::vector<double>& right = found.eigenbasis->right;
  EXPECT_NEAR(std::inner_product(right.begin(), right.end(), right.begin(), 0.0), 1, 1e-14);
}

TEST(Eigenbases, HoldInTheLeastMemory) {
  for (const auto& [sector, nodes, levels] :
       {std::tuple{example(), 13, 1},
        {example(), 13, 4},
        {Sector{times_pi(1 / 3.0L), 1, 0, {}, {}, LeftEdge{}}, 10, 3}}) {
    SpectrumJob job{.sector = sector,
                    .nodes = nodes,
                    .options = {.levels = levels, .hardware = Hardware::kCpu},
                    .vectors = VectorSide::kBoth};
    while (thrown<OutOfMemory>([&] {
             SpectrumJob less = job;
             less.options.max_memory = forecast(job).memory_bytes - 1;
             forecast(less);
             job = less;
           }).empty()) {
    }
    expect_eigenbasis(job, run(job));
  }
}

TEST(Eigenbases, SayWhereConditioningForbidsTheRelations) {
  std::string warnings;
  SpectrumJob job{.sector = {times_pi(0.99L), 3, 2, times_pi(-0.084L), times_pi(0.978L)},
                  .nodes = 17,
                  .options = {.levels = 8, .hardware = Hardware::kCpu},
                  .vectors = VectorSide::kBoth};
  job.options.notify = [&](Severity, const std::string& text) { warnings += text; };
  const Eigenbasis basis = *run(job).eigenbasis;
  const double error = relation_error(job, basis);
  EXPECT_GT(error, 1e-6);
  EXPECT_FALSE(basis.is_accurate);
  EXPECT_GT(basis.residual, error / 3);
  EXPECT_THAT(warnings, HasSubstr("obey their relations only to"));
}

TEST(Eigenbases, OfOneSideHoldWhereRealPartsTieAndInCells) {
  for (const VectorSide side : {VectorSide::kLeft, VectorSide::kRight}) {
    for (const auto& [sector, levels] :
         {std::pair{Sector{times_pi(0.5L), 0, 0, {}, {}, LeftEdge{0, {}, {}, 3}}, 12},
          {Sector{times_pi(1 / 3.0L), 1, 0, {}, {}, LeftEdge{}}, 7}}) {
      const SpectrumJob job{sector, 8, {.levels = levels, .hardware = Hardware::kCpu}, false, side};
      expect_eigenbasis(job, run(job));
    }
  }
}

}  // namespace
}  // namespace robin::test
