// The report on the stores of scans, in each format.
#pragma once

#include "front/answer.hpp"
#include "front/settings.hpp"
#include "robin/files.hpp"

namespace robin::front {

/// What has a row in the text and in the CSV: each weight, or each level at each size.
enum class ReportTable { kWeights, kSizes };

ReportTable read_report_table(const Settings& settings);

/// The JSON has both tables and is far the largest, so it lists the points only on request.
Answer answer_to(std::span<const ScannedPoint> points, ReportTable table, bool with_json);

}  // namespace robin::front
