#include "bench/jobs.hpp"

#include <fmt/format.h>

#include "bench/peers.hpp"
#include "bench/stopwatch.hpp"
#include "checks/selftest.hpp"
#include "checks/verify.hpp"
#include "measure/cell_coupling.hpp"
#include "measure/expectations.hpp"
#include "model/terms.hpp"

namespace robin::bench {
namespace {

/// Of our runs, the median counts. A peer takes ten times as long, and runs once.
constexpr int kRunsOfAJob = 3;
/// Beyond the stated errors, between two results for one level.
constexpr double kAgreement = 1e-10;

/// Solves, and throws if anything but its levels is wrong.
using Work = std::function<Eigenvalues(const Subject&)>;

struct Job {
  std::string name;
  Chain chain;
  int nodes;
  int levels;
  int sides;  // the solves that a peer would need
  Work work;
};

void require(bool holds, const std::string& what) {
  if (!holds) throw WrongResult(what + ", so no time is reported");
}

Eigenvalues solve_with(const Subject& subject, const SolveRequest& request) {
  return solve(subject.chain, subject.nodes, subject.options, subject.backend, request);
}

Eigenvalues levels_alone(const Subject& subject) {
  return solve_with(subject, {.wants_structure = true});
}

/// The vectors are read out, but not kept.
template <VectorSide kSide>
Eigenvalues with_vectors(const Subject& subject) {
  const auto check = [](const Eigenbasis& basis) {
    require(basis.residual < kAgreement, "the eigenvectors do not obey their relations");
  };
  return solve_with(subject,
                    {.vectors = VectorRequest{false, check, [](auto, auto) {}}, .side = kSide});
}

Eigenvalues with_expectations(const Subject& subject) {
  const auto check = [&](const PairedVectors& pair) {
    const Complex sum = expectations_of(subject.chain, pair)[0].energy;
    require(std::abs(sum - Complex(pair.found.levels[0].value)) < kAgreement,
            "the expectations do not add up to the energy");
  };
  return solve_with(subject, {.side = VectorSide::kBoth, .on_pair = check});
}

/// One size of `coupling --model 2,3 --s 5`.
Job coupling_job(int nodes) {
  constexpr double kFiniteSizeShift = 0.02;  // from β = −5/8, at any N from 8 on
  const auto cell = std::make_shared<CellCoupling>(LogarithmicPair({2, 3}, 5));
  return {"coupling", cell->chain(), nodes, cell->usual_levels(), 2, [cell](const Subject& at) {
            const auto result = cell->solve(at.nodes, at.options, at.backend);
            require(result.beta && std::abs(result.beta->value + 0.625) < kFiniteSizeShift,
                    "the coupling is not near -5/8");
            return result.levels;
          }};
}

std::vector<Job> jobs_at(int nodes) {
  const Sector one_edge{times_pi(0.6L), 3, 1};
  const Sector two_edges{.lambda = times_pi(0.4L),
                         .left = LeftEdge{.seam_width = 1, .beta12 = 0.5}};
  Sector with_defects = one_edge;
  with_defects.left.emplace();
  OwnCouplings weak{std::vector(nodes - 1, 1.0)};
  weak.bonds[nodes / 2 - 1] = 0.5;
  OwnCouplings disordered;
  for (int j = 1; j < nodes; ++j) disordered.bonds.push_back(1 + Noise{}(j) / 2);

  std::vector<Job> jobs;
  const auto add = [&](const char* name, const Chain& chain, int size, int levels, int sides = 1,
                       const Work& work = levels_alone) {
    jobs.push_back({name, chain, size, levels, sides, work});
  };
  const Chain uniform(one_edge);
  add("guided ground state", uniform, nodes, 1);
  add("guided right vector", uniform, nodes, 1, 1, with_vectors<VectorSide::kRight>);
  add("guided, both vectors", uniform, nodes, 1, 2, with_vectors<VectorSide::kBoth>);
  add("guided measurement", uniform, nodes, 1, 2, with_expectations);
  add("4 levels", uniform, nodes, 4);
  add("12 levels", uniform, nodes, 12);
  add("two edges", Chain(two_edges), nodes - 2, 1);
  add("two edges, 6 levels", Chain(two_edges), nodes - 2, 6);
  add("guided, defects between two edges", Chain(with_defects), nodes - 1, 1);
  add("a weak bond", Chain(one_edge, nodes, weak), nodes, 1);
  add("disorder", Chain(one_edge, nodes, disordered), nodes, 1);
  jobs.push_back(coupling_job(nodes + 2));
  return jobs;
}

Measurement measurement_of(const Job& job, const std::string& method, double seconds) {
  return {fmt::format("{}{}: {}", kJob, job.name, method), job.nodes,
          *job.chain.boundary().dimension(job.nodes), seconds, 0};
}

/// Holds its levels to those of another engine, or of the transpose.
Eigenvalues time_job(const Job& job, const Subject& subject, const Keep& keep) {
  std::array<double, kRunsOfAJob> seconds{};
  Eigenvalues found;
  for (double& taken : seconds) {
    const Stopwatch watch;
    found = job.work(subject);
    taken = watch.seconds();
  }
  Verification tally;
  verify(job.chain, job.nodes, found, subject.options, subject.backend, tally);
  require(tally.passed, fmt::format("'{}' disagrees with a second solve", job.name));
  std::ranges::sort(seconds);
  keep(measurement_of(job, "link", seconds[kRunsOfAJob / 2]));
  return found;
}

void time_peers(const Job& job, const Subject& subject, const Eigenvalues& ours, const Keep& keep) {
  const Csr matrix(balanced(hamiltonian_terms(job.chain, job.nodes), job.chain),
                   subject.options.threads);
  for (const auto& [name, levels_of_matrix] : peers()) {
    const Stopwatch watch;
    std::vector<double> values = levels_of_matrix(matrix, job.levels);
    const double seconds = watch.seconds();
    std::ranges::sort(values);
    bool agrees = std::ssize(values) >= job.levels;
    for (int j = 0; agrees && j < job.levels; ++j) {
      // The peers' rounding scatters a Jordan cell by its square root.
      const Eigenvalue& level = ours.levels[j];
      agrees = std::abs(values[j] - level.real()) <
               (level.repetition ? std::sqrt(kAgreement) : kAgreement + level.error);
    }
    require(agrees, fmt::format("{} failed or disagrees with '{}'", name, job.name));
    keep(measurement_of(job, name, job.sides * seconds));
  }
}

}  // namespace

void measure_jobs(int nodes, const Options& options, Backend& backend, bool rivals,
                  const Keep& keep) {
  if (nodes < kFewestNodesOfJobs || nodes % 2 != 0 || nodes + 2 > kMaxNodes) {
    throw InvalidInput("N", fmt::format("the jobs cannot run at N = {}", nodes),
                       fmt::format("take an even N from {} on, such as 22", kFewestNodesOfJobs));
  }
  const std::vector<Job> jobs = jobs_at(nodes);
  std::vector<Options> own(jobs.size(), options);
  std::vector<Eigenvalues> found;
  for (std::size_t j = 0; j < jobs.size(); ++j) {
    own[j].levels = jobs[j].levels;
    found.push_back(time_job(jobs[j], {jobs[j].chain, jobs[j].nodes, own[j], backend}, keep));
  }
  // After all of ours, since the threads of a BLAS spin for a while when they have finished.
  for (std::size_t j = 0; rivals && j < jobs.size(); ++j) {
    const Subject subject{jobs[j].chain, jobs[j].nodes, own[j], backend};
    if (peers_can_solve(subject)) time_peers(jobs[j], subject, found[j], keep);
  }
}

}  // namespace robin::bench
