#include "scan/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "jobs/results.hpp"
#include "model/notices.hpp"
#include "model/parameters.hpp"
#include "scan/shard.hpp"

namespace robin {
namespace {

/// Returns how many sequences it took.
int absorb(Store& merged, Store source, const std::function<bool(const SequenceKey&)>& wanted) {
  int taken = 0;
  merged.transaction([&] {
    source.for_each_sequence([&](const StoredSequence& stored) {
      if (wanted && !wanted(stored.key)) return;
      ++taken;
      SequenceKey key = stored.key;
      key.sector = merged.as_stored(key.sector);
      const std::int64_t id = merged.enrol(key);
      if (stored.status == status::kRefused) merged.set_status(id, stored.status, stored.message);
      const auto boundary = boundary_of(stored.key.sector);
      for (const auto& [nodes, size] : source.sizes(stored.id))
        merged.add_size(id, *boundary, size, {});
    });
  });
  return taken;
}

/// A point with one empty parity and one good one is good.
std::ptrdiff_t gravity(const std::string& name) {
  constexpr std::array kOrder{status::kEmpty,   status::kOk,          status::kUnresolved,
                              status::kRefused, status::kUnconverged, status::kIncomplete,
                              status::kSingular};
  return std::ranges::find(kOrder, name) - kOrder.begin();
}

auto point_of(const SequenceKey& key) {
  return std::tuple(model_key(key.sector), key.engine, key.levels, key.tolerance);
}

}  // namespace

ReportedSequence report_sequence(const StoredSequence& stored,
                                 const std::map<int, SolvedSize>& found) {
  const SequenceKey& key = stored.key;
  ReportedSequence report{status::kOk, "", {}, {key.parity, {}}};
  try {
    const Chain chain(key.sector);
    std::vector<SolvedSize> sizes;
    for (const int nodes : rules_of(key.engine, chain.boundary())
                               .sequence(chain.boundary(), key.parity, key.max_nodes, key.levels)) {
      if (found.contains(nodes)) {
        add_input_errors(chain, nodes, sizes.emplace_back(found.at(nodes)).solution);
      } else {
        report.missing.push_back(nodes);
      }
    }
    if (stored.status == status::kRefused && !report.missing.empty()) {
      report.status = stored.status;
      report.message = stored.message;
    } else if (!report.missing.empty()) {
      report.status = status::kIncomplete;
    } else if (!std::ranges::all_of(sizes, &SolvedSize::converged)) {
      report.status = status::kUnconverged;
    } else if (sizes.empty()) {
      report.status = status::kEmpty;
    }
    if (!sizes.empty()) report.sequence = analyse(chain, key.parity, std::move(sizes), key.levels);
    const auto is_resolved = [](const TowerLevel& level) { return level.weight.resolved(); };
    if (report.status == status::kOk &&
        !std::ranges::all_of(report.sequence.tower.levels, is_resolved))
      report.status = status::kUnresolved;
  } catch (const SingularCoupling& singular) {
    report.status = status::kSingular;
    report.message = singular.what();
  }
  return report;
}

std::vector<ReportedPoint> read_report(const ReportJob& job,
                                       const std::function<bool(const SequenceKey&)>& wanted) {
  if (job.stores.empty())
    throw InvalidInput("no store is named",
                       "add the " + mention("out") + " of a scan, such as scan.db");
  Store merged = Store::temporary();
  int most = 0;  // every shard lists the whole grid
  for (const std::filesystem::path& path : job.stores) {
    for (const auto& file : stores_named(path)) {
      throw_if_cancelled(job.options);
      most = std::max(most, absorb(merged, Store::open(file, false), wanted));
    }
  }
  std::vector<ReportedPoint> points;
  double done = 0;
  merged.for_each_sequence([&](const StoredSequence& stored) {
    throw_if_cancelled(job.options);
    if (job.options.progress) job.options.progress(std::min(1.0, ++done / most));
    if (points.empty() || point_of(points.back().key) != point_of(stored.key)) {
      points.push_back({stored.key, status::kEmpty, {}});
    }
    ReportedPoint& point = points.back();
    point.sequences.push_back(report_sequence(stored, merged.sizes(stored.id)));
    point.status = std::ranges::max(point.status, point.sequences.back().status, {}, gravity);
  });
  return points;
}

std::vector<ScannedPoint> run(const ReportJob& job) {
  std::vector<ScannedPoint> points;
  std::size_t missing = 0;
  for (ReportedPoint& reported : read_report(job)) {
    const SequenceKey& key = reported.key;
    points.push_back({key.sector,
                      {.levels = key.levels, .engine = key.engine, .tolerance = key.tolerance},
                      reported.status});
    for (const ReportedSequence& one : std::exchange(reported.sequences, {})) {
      points.back().sequences.push_back(
          {sequence_result(key.sector, one.sequence,
                           {.levels = key.levels, .spelling = job.options.spelling},
                           Origin::kEngine),
           one.status, one.message, one.missing});
      if (one.status == status::kIncomplete) missing += one.missing.size();
    }
  }
  if (missing > 0) {
    warn(job.options,
         fmt::format(
             "{} sizes are missing; run the scan again, or add the stores of its other shards",
             missing));
  }
  return points;
}

}  // namespace robin
