// The answer to each job. The files `*_answers.cpp` have their tables and their text.
#pragma once

#include "front/sequence_answers.hpp"
#include "front/settings.hpp"
#include "robin/files.hpp"

namespace robin::front {

Answer answer_to(const CouplingJob& job, const CouplingResult& result);
/// As for the levels of a size.
std::string line_of(const CouplingSize& size, Quantity quantity);

Answer answer_to(const EnergiesJob& job, const EnergiesResult& result);
/// The page lists the finitized characters only on request.
Answer answer_to(const KacJob& job, const KacResult& result, bool with_characters);
Answer answer_to(const LogarithmicLimitJob& job, const LogarithmicLimit& result);

Answer answer_to(const ScanJob& job, const ScanPlan& plan);
Answer answer_to(const ScanJob& job, const ScanResult& result);

/// What has a row in a report: each weight, or each level at each size.
enum class ReportTable { kWeights, kSizes };

ReportTable read_report_table(const Settings& settings);
/// The JSON has both tables and is far the largest, so it lists the points only on request.
Answer answer_to(std::span<const ScannedPoint> points, ReportTable table, bool with_json);

Answer answer_to(const SelftestResult& result);

/// A million states are too many to have in every format at once.
enum class StateListing { kJson, kCsv, kDrawings };

Answer answer_to(const Sector& sector, int nodes, std::span<const LinkState> states,
                 StateListing listing);

}  // namespace robin::front
