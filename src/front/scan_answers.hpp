// A scan's plan, its outcome, and the report on its stores, in each format.
#pragma once

#include "front/answer.hpp"
#include "robin/files.hpp"

namespace robin::front {

Answer answer_to(const ScanJob& job, const ScanPlan& plan);
Answer answer_to(const ScanJob& job, const ScanResult& result);

/// The JSON has every size and is far the largest, so it lists the points only on request.
Answer answer_to(std::span<const ScannedPoint> points, bool with_json);

}  // namespace robin::front
