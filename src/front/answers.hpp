// The answer to each job. The files `*_answers.cpp` have their tables and their text.
#pragma once

#include "front/sequence_answers.hpp"
#include "front/settings.hpp"
#include "robin/files.hpp"

namespace robin::front {

// These take no time, so nothing comes between their settings and their answer.
Answer energies_answer(const Settings& settings);
/// Of a Kac table; with --limit-at, of a logarithmic limit.
Answer kac_answer(const Settings& settings);

/// Of the job's result, or of its forecast.
template <class Job, class Result>
requires requires(Job job, Result result) { answer_to(heading_of(job), result); }
Answer answer_to(const Job& job, const Result& result) {
  return answer_to(heading_of(job), result);
}

Answer answer_to(const CouplingJob& job, const CouplingResult& result);
/// As for the levels of a size.
std::string line_of(const CouplingSize& size, Quantity quantity);

Answer answer_to(const ScanJob& job, const ScanPlan& plan);
Answer answer_to(const ScanJob& job, const ScanResult& result);

/// With a row for each weight, or as --table says. The JSON has both tables and is far the largest,
/// so it lists the points only on request.
Answer answer_to(std::span<const ScannedPoint> points, const Settings& settings, bool with_json);

Answer answer_to(const SelftestResult& result);

/// A million states are too many to have in every format at once.
enum class StateListing { kJson, kCsv, kDrawings };
Answer answer_to(const Sector& sector, int nodes, std::span<const LinkState> states,
                 StateListing listing);

}  // namespace robin::front
