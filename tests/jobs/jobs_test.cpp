// The jobs of the library as a C++ program calls them, where the command line does not lead.
#include "robin/files.hpp"
#include "storage/sqlite.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

using FileJobs = InScratchFolder;

TEST(Jobs, SectorsAreNamedAsOnTheCommandLine) {
  const double lambda = crossing_parameter(2, 5);
  const NamedSector named = sector_named({{{"lambda", {lambda}}, {"r", {1}}, {"s", {2}}}});
  EXPECT_TRUE(named.sector.seam_width == 2 && named.sector.defects == 1);
  EXPECT_EQ(named.parities, std::vector{Parity::kOdd});
  EXPECT_EQ(theory_at(lambda).exact_central_charge, Fraction(-22, 5));
  for (const auto& [name, values, complaint] :
       std::vector<std::tuple<std::string, std::vector<double>, std::string>>{
           {"width", {1}, "names no parameter"},
           {"w", {1.5}, "whole number"},
           {"xi", {NAN}, "finite"},
           {"xi", {}, "has 0 values"},
           {"beta1", {1, 2}, "has 2 values"},
           {"d", {0}, "two ways"}}) {
    const SectorGrid grid{{{"lambda", {lambda}}, {"s", {1}}, {name, values}}};
    EXPECT_THAT(thrown<InvalidInput>([&] { sector_named(grid); }), HasSubstr(complaint));
  }
}

TEST(Jobs, EnergiesFromOutsideGiveTheTowerOfTheMainJob) {
  const Sector sector{crossing_parameter(3, 5)};
  std::vector<SizeEnergies> sizes;
  for (int nodes = 14; nodes >= 2; nodes -= 2) {
    sizes.push_back({nodes, {}});
    for (const Level& level : lowest_levels(sector, nodes, {10, Engine::kSpin}).levels)
      sizes.back().levels.push_back({level.energy, level.error});
  }
  const SequenceResult found = extrapolate(sector, sizes);
  for (const int k : {0, 1}) {
    EXPECT_EQ(found.levels.at(k).k, k);
    EXPECT_NEAR(found.levels[k].value, *found.predicted + k, 3 * found.levels[k].error);
  }
  sizes.push_back({15, {{-10, 0}}});
  EXPECT_THAT(thrown<InvalidInput>([&] { extrapolate(sector, sizes); }), HasSubstr("one parity"));
  sizes.back() = {16, {{-10, -1}}};
  EXPECT_THAT(thrown<InvalidInput>([&] { extrapolate(sector, sizes); }), HasSubstr("negative"));
}

TEST(Jobs, AStopLeavesWhatWasFinished) {
  WeightsJob job{example(), {{Parity::kEven}, 16}};
  double done = 0;
  job.options.progress = [&](double fraction) { done = fraction; };
  job.options.cancelled = [&] { return done > 0.15; };
  const WeightsResult result = run(job);
  EXPECT_TRUE(result.stopped);
  EXPECT_THAT(result.sequences.at(0).sizes.size(), testing::AllOf(testing::Gt(0), testing::Lt(8)));

  done = 0;
  job.options.cancelled = [&] { return done == 1; };
  const SpectrumResult unverified = run(SpectrumJob{example(), 12, job.options, true});
  EXPECT_TRUE(unverified.stopped && unverified.size.converged && !unverified.verification);
}

TEST(Jobs, VectorsThatAreKeptCountAsMemory) {
  SpectrumJob job{example(), 20, {.levels = 5, .hardware = Hardware::kCpu}};
  const std::int64_t without = forecast(job).memory_bytes;
  job.vectors = VectorSide::kLeft;
  EXPECT_EQ(forecast(job).memory_bytes - without,
            *count_states(example(), 20) * (5 + 1) * 8);  // with a partner
  job.on_eigenbasis = [](auto&&...) {};
  EXPECT_EQ(forecast(job).memory_bytes, without);
}

TEST_F(FileJobs, AScanIsReadBack) {
  const ScanJob job{{{{"lambda", {example().lambda}}, {"w", {3}}, {"d", {0, 1}}}}, "scan.db", 12};
  EXPECT_EQ(forecast(job).solves, run(job).solved);
  const std::vector<ScannedPoint> points = run(ReportJob{{"scan.db"}});
  ASSERT_EQ(points.size(), 2U);
  EXPECT_EQ(points[1].sequences.at(0).result.levels.at(0).value,
            conformal_weights(example(), Parity::kEven, 12).levels.at(0).value);
  EXPECT_THROW(run(PlotJob{{{"scan.db"}}, PlotJob::kWeights, "gif"}), InvalidInput);
}

TEST_F(FileJobs, AnUnknownEngineIsNotTakenForAKnownOne) {
  run(ScanJob{{{{"lambda", {1}}}}, "scan.db", 4});
  sqlite::Database("scan.db", false).run("UPDATE sequences SET engine = 'dmrg'");
  EXPECT_THAT(thrown<InvalidInput>([] { run(ReportJob{{"scan.db"}}); }), HasSubstr("'dmrg'"));
  EXPECT_THROW(lowest_levels(example(), 8, {.engine = static_cast<Engine>(9)}), InvalidInput);
}

}  // namespace
}  // namespace robin::test
