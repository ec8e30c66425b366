#include "bench/report_parts.hpp"

#include <fmt/format.h>

#include <cfloat>
#include <cmath>

#include "bench/jobs.hpp"
#include "bench/peers.hpp"
#include "bench/record.hpp"
#include "checks/selftest.hpp"
#include "checks/verify.hpp"
#include "model/terms.hpp"

namespace robin::bench {
namespace {

using front::Json;

Sector percolation() { return {.lambda = times_pi(1 / 3.0L), .boundary = RightBoundary::kKac}; }

SolveRequest right_vector_to(std::function<void(VectorSide, std::span<const double>)> on_part) {
  return {.vectors = VectorRequest{false, [](const Eigenbasis&) {}, std::move(on_part)},
          .side = VectorSide::kRight};
}

/// The forecast's seconds on one core, or infinity if the solve does not fit.
double forecast_seconds(const Chain& chain, int nodes, const Options& options,
                        const Capacity& capacity, const SolveRequest& request = {}) try {
  return forecast(chain, nodes, options, capacity, request).seconds;
} catch (const OutOfMemory&) {
  return HUGE_VAL;
}

Keep keep_of(const PartJob& job) {
  return [&job](const Measurement& m) {
    job.tell({{"measurement", Json::array({m.name, m.nodes, m.states, m.seconds, m.memory,
                                           front::or_null(m.setup_seconds)})}});
  };
}

int size_of(const PartJob& job) {
  if (job.sizes.size() != 1)
    throw InvalidInput("N", "this part takes one size", "add " + mention("N", "20"));
  return job.sizes[0];
}

/// Throws OutOfMemory unless its ground state fits.
Subject subject_of(const PartJob& job) {
  forecast(job.chain, size_of(job), job.options, job.backend);
  return {job.chain, size_of(job), job.options, job.backend};
}

void tell_checks(const PartJob& job, const std::vector<Check>& checks) {
  for (const Json& check : front::checks_table(checks).records()) job.tell({{"check", check}});
  const auto failed = std::ranges::find_if_not(checks, &Check::passed);
  if (failed != checks.end()) throw WrongResult("the check '" + failed->name + "' has failed");
}

void describe(const PartJob& job) {
  Json device = describe_device(job.backend);
  device["free_memory_bytes"] = job.backend.free_memory();
  job.tell({{"device", device}});
  const nlohmann::json sizes =
      report_sizes(job.chain, job.options, job.backend, job.sizes, job.time_limit);
  job.tell({{"sizes", sizes}});
}

template <Engine kEngine>
void verified_solve(const PartJob& job) {
  Options options = job.options;
  options.engine = kEngine;
  const int nodes = size_of(job);
  const auto [found, measurement] =
      time_solve({job.chain, nodes, options, job.backend}, name_of(kEngine));
  Verification tally;
  verify(job.chain, nodes, found, options, job.backend, tally);
  const std::string name = fmt::format(
      "{} engine at N = {}: E = {:.15g} in {} steps, against {}", name_of(kEngine), nodes,
      static_cast<double>(found.levels[0].real()), found.steps,
      tally.is_transposed ? "its transpose"
                          : fmt::format("the {} engine", name_of(*tally.engines.begin())));
  tell_checks(
      job,
      {{name, found.converged() && tally.passed ? tally.largest_difference : NAN, tally.allowed,
        tally.passed ? "" : fmt::format("they differ by {:.1e}", tally.largest_difference)}});
  keep_of(job)(measurement);
}

/// Every component enters the sum, and the vector passes through the host in pieces.
void eigenvector(const PartJob& job) {
  constexpr double kAllowed = 1e-9;  // far above the residual over the gap, at any size that fits
  const Chain chain(percolation());
  const int nodes = size_of(job);
  Options options = job.options;
  options.levels = 1;
  long double sum = 0;
  double largest = 0;
  const auto [found, measurement] =
      time_solve({chain, nodes, options, job.backend}, "right vector of Kac percolation, read out",
                 right_vector_to([&](VectorSide, std::span<const double> part) {
                   for (const double component : part) {
                     sum += component;
                     largest = std::max(largest, component);
                   }
                 }));
  const std::string where = fmt::format("Kac percolation at N = {}: ", nodes);
  tell_checks(
      job,
      {{where + "E = 1 - N", std::abs(converged_values(found)[0] + nodes - 1), 1e-11},
       {where + "the right vector's sum over its largest component, against the closed form",
        static_cast<double>(std::abs(sum / largest / sum_over_largest(nodes) - 1)), kAllowed}});
  keep_of(job)(measurement);
}

void rival(const PartJob& job, Contenders contenders) {
  if (!has_rivals(job.backend)) return job.tell({{"note", "the rivals' kernels need a real GPU"}});
  measure_kernels(subject_of(job), contenders, keep_of(job));
}

struct NamedPart {
  const char* name;
  void (*run)(const PartJob&);
};

const NamedPart kParts[] = {
    {"device", describe},
    {"selftest", [](const PartJob& job) { tell_checks(job, selftest(job.backend)); }},
    {"link", verified_solve<Engine::kLink>},
    {"spin", verified_solve<Engine::kSpin>},
    {"eigenvector", eigenvector},
    {"kernels",
     [](const PartJob& job) { measure_kernels(subject_of(job), {.ours = true}, keep_of(job)); }},
    {"jobs",
     [](const PartJob& job) {
       measure_jobs(size_of(job), job.options, job.backend, false, keep_of(job));
     }},
    {"stored",
     [](const PartJob& job) {
       job.tell({{"note", cusparse_note()}});
       rival(job, {.stored = true});
     }},
    {"plain", [](const PartJob& job) { rival(job, {.plain = true}); }},
    {"shapes", [](const PartJob& job) { measure_sweep(subject_of(job), false, keep_of(job)); }},
    {"sweep", [](const PartJob& job) { measure_sweep(subject_of(job), true, keep_of(job)); }}};

}  // namespace

ReportSizes report_sizes(const Chain& chain, const Options& options, Backend& backend,
                         std::vector<int> given, double time_limit) {
  constexpr int kSizes = 4;
  /// The jobs hold tens of vectors, so they stay four nodes below the smallest size.
  constexpr int kMostNodesOfJobs = 28;
  /// Of the time limit, for the forecast of one solve. A guided one takes a fraction of that.
  constexpr double kShareOfASolve = 0.15;
  const Boundary& boundary = chain.boundary();
  const double most_seconds =
      backend.name() == "cpu" ? kShareOfASolve * time_limit * backend.threads() : DBL_MAX;
  ReportSizes sizes{std::move(given)};
  if (sizes.nodes.empty()) {
    for (int nodes = 2; nodes <= kMaxNodes; ++nodes) {
      if (!boundary.has_states(nodes)) continue;
      if (forecast_seconds(chain, nodes, options, backend) > most_seconds) break;
      sizes.nodes.push_back(nodes);
    }
    if (std::ssize(sizes.nodes) > kSizes)
      sizes.nodes.erase(sizes.nodes.begin(), sizes.nodes.end() - kSizes);
  }
  if (sizes.nodes.empty()) {
    throw OutOfMemory("max-memory", "no size fits in this memory and time",
                      "raise " + mention("max-memory") + " or " + mention("time-limit"));
  }
  std::ranges::sort(sizes.nodes);
  for (const int nodes : sizes.nodes) require_words(boundary, nodes);
  for (int nodes = 2; nodes <= sizes.nodes.back(); ++nodes) {
    if (boundary.has_states(nodes) && stored_matrix_fits({chain, nodes, options, backend}))
      sizes.stored = nodes;
  }
  const Chain of_jobs({times_pi(0.6L), 3, 1});
  for (int nodes = kFewestNodesOfJobs;
       nodes <= kMostNodesOfJobs &&
       of_jobs.boundary().dimension(nodes + 4) <= boundary.dimension(sizes.nodes[0]);
       nodes += 2)
    sizes.jobs = nodes;
  const Chain kac(percolation());
  for (int nodes = 2;
       nodes <= kMaxNodes && kac.boundary().dimension(nodes) <= boundary.dimension(sizes.nodes[0]);
       nodes += 2) {
    if (forecast_seconds(kac, nodes, {.max_memory = options.max_memory}, backend,
                         right_vector_to({})) < HUGE_VAL)
      sizes.eigenvector = nodes;
  }
  return sizes;
}

long double sum_over_largest(int nodes) {
  const auto factorial = [](int n) { return std::tgamma(n + 1.0L); };
  long double ratio = 1;
  for (int j = 0; j < nodes / 2; ++j) {
    ratio *= (3 * j + 2) * factorial(2 * j + 1) * factorial(6 * j + 3) * factorial(4 * j) *
             factorial(4 * j + 1);
    ratio /= (3 * j + 1) * factorial(2 * j) * factorial(6 * j) * factorial(4 * j + 2) *
             factorial(4 * j + 3);
  }
  return ratio;
}

std::vector<std::string> part_names() {
  std::vector<std::string> names;
  for (const NamedPart& part : kParts) names.emplace_back(part.name);
  return names;
}

void run_part(int number, const PartJob& job) { kParts[number].run(job); }

Measurement measurement_from(const Json& finding) {
  return {finding.at(0),
          finding.at(1),
          finding.at(2),
          finding.at(3),
          finding.at(4),
          finding.at(5).is_null() ? std::nullopt : std::optional(finding.at(5).get<double>())};
}

}  // namespace robin::bench
