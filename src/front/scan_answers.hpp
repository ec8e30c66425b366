// A scan's plan and its outcome, in each format.
#pragma once

#include "front/answer.hpp"
#include "robin/files.hpp"

namespace robin::front {

Answer answer_to(const ScanJob& job, const ScanPlan& plan);
Answer answer_to(const ScanJob& job, const ScanResult& result);

}  // namespace robin::front
