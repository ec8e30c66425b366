#include "jobs/spectrum.hpp"

#include <fmt/format.h>

#include "checks/verify.hpp"
#include "jobs/planned_job.hpp"
#include "measure/connectivity.hpp"
#include "measure/expectations.hpp"
#include "model/notices.hpp"
#include "solver/supervisor.hpp"

namespace robin {
namespace {

/// Passes a job's eigenvectors to its reader, or else keeps them for its result. It keeps what is
/// measured on them too.
class VectorSink {
 public:
  VectorSink(const SpectrumJob& job, const Chain& chain) : job_(job), chain_(chain) {}

  SolveRequest request(Checkpoint* checkpoint) {
    SolveRequest request{.checkpoint = checkpoint, .wants_structure = true};
    request.side = side_solved(job_);
    request.start = job_.start;
    if (pairs_vectors(job_))
      request.on_pair = [this](const PairedVectors& pair) {
        if (job_.measure) expectations_ = expectations_of(chain_, pair);
        if (job_.connectivity) connectivity_ = connectivity_of(pair, chain_.kind().has_left_links);
      };
    if (!job_.vectors) return request;
    request.vectors = {
        !job_.on_eigenbasis, [this](const Eigenbasis& description) { basis_ = description; },
        [this](VectorSide side, std::span<const double> part) { take(side, part); }, job_.vectors};
    return request;
  }

  void finish(SpectrumResult& result) {
    if (result.size.converged) {
      result.expectations = std::move(expectations_);
      result.connectivity = std::move(connectivity_);
    }
    if (!basis_) return;
    if (!basis_->is_accurate) {
      warn(job_.options, fmt::format("N = {} is so ill-conditioned that the eigenvectors obey "
                                     "their relations only to {:.1e}",
                                     job_.nodes, basis_->residual));
    }
    result.eigenbasis = std::move(basis_);
  }

 private:
  void take(VectorSide side, std::span<const double> part) {
    if (job_.on_eigenbasis) return job_.on_eigenbasis(*basis_, side, part);
    std::vector<double>& kept = side == VectorSide::kLeft ? basis_->left : basis_->right;
    if (kept.empty())
      kept.reserve(*chain_.boundary().dimension(job_.nodes) * basis_->columns *
                   (basis_->is_complex ? 2 : 1));
    kept.insert(kept.end(), part.begin(), part.end());
  }

  const SpectrumJob& job_;
  const Chain& chain_;
  std::optional<Eigenbasis> basis_;
  std::vector<Expectations> expectations_;
  std::vector<Connectivity> connectivity_;
};

void check_start(const SpectrumJob& job, const Boundary& boundary) {
  if (job.start.empty()) return;
  if (boundary.dimension(job.nodes) != std::ssize(job.start)) {
    throw InvalidInput(
        "start",
        mention("start") + fmt::format(" has {} components, which is not the dimension at N = {}",
                                       job.start.size(), job.nodes),
        "give a vector of the same sector and size, with a component for each state");
  }
  if (!std::ranges::all_of(job.start, [](double x) { return std::isfinite(x); }) ||
      std::ranges::all_of(job.start, [](double x) { return x == 0; })) {
    throw InvalidInput("start",
                       mention("start") + " is zero, or has a component that is not finite",
                       "give a guess of the eigenvector, or leave it out");
  }
}

PlannedJob plan_spectrum(const SpectrumJob& job, const Chain& chain, const SolveRequest& request,
                         int ranks) {
  if (job.verify) require_verifiable(chain.boundary(), job.nodes, job.options.engine);
  chain.boundary().require_states(job.nodes);
  check_start(job, chain.boundary());
  return {{chain.boundary(),
           {{parity_of(job.nodes), {job.nodes}}},
           energy_solver(chain, job.options.engine, request),
           job.options},
          pairs_vectors(job) || job.vectors ? Origin::kLinkStates : Origin::kEngine,
          ranks};
}

}  // namespace

// The spin form has one side, but another solver when it keeps vectors. Calling that solve the
// right side keeps a checkpoint of the one from being read by the other.
VectorSide side_solved(const SpectrumJob& job) {
  if (pairs_vectors(job)) return VectorSide::kBoth;
  if (job.vectors && row_of(job.options.engine).has_link_states) return *job.vectors;
  return job.vectors || !job.start.empty() ? VectorSide::kRight : VectorSide::kLeft;
}

SpectrumResult run_spectrum(const SpectrumJob& job, const Chain& chain, Checkpoint* checkpoint) {
  VectorSink vectors(job, chain);
  SolveRequest request = vectors.request(checkpoint);
  SolvedSize lowest{job.nodes, {}};
  request.on_lowest = [&](Eigenvalues found) { lowest.solution = std::move(found); };
  Verification verification;
  bool stopped = false;
  SpectrumResult result =
      plan_spectrum(job, chain, request, 0).run_one([&](Eigenvalues& found, Backend& backend) {
        try {
          Options options = job.options;  // of a second solve, which is not saved
          options.cancelled = [&] { return should_abandon(job.options.cancelled, checkpoint); };
          if (job.verify)
            verify(chain, job.nodes, found, options, backend, verification, request.side);
        } catch (const Cancelled&) {
          stopped = true;  // the levels stand, unverified
        }
      });
  if (result.stopped) {
    add_input_errors(chain, job.nodes, lowest.solution);
    result.size = size_result(chain.boundary(), lowest, job.options.levels);
  }
  result.stopped = result.stopped || stopped;
  vectors.finish(result);
  result.reducible_into = chain.boundary().reducible_into(job.nodes);
  result.reducible_beta12 = chain.boundary().reducible_beta12(parity_of(job.nodes));
  if (verification.sizes_checked > 0) result.verification = verification;
  warn_of_failure(verification, job.options);
  return result;
}

JobForecast forecast_spectrum(const SpectrumJob& job, const Chain& chain, Checkpoint* checkpoint,
                              int ranks) {
  return plan_spectrum(job, chain, VectorSink(job, chain).request(checkpoint), ranks).forecast();
}

SpectrumResult run(const SpectrumJob& job) {
  return run_spectrum(job, Chain(job.sector, job.nodes, job.couplings), nullptr);
}

JobForecast forecast(const SpectrumJob& job, int ranks) {
  return forecast_spectrum(job, Chain(job.sector, job.nodes, job.couplings), nullptr, ranks);
}

SizeResult lowest_levels(const Sector& sector, int nodes, const Options& options) {
  const SpectrumResult result = run(SpectrumJob{sector, nodes, options});
  if (result.stopped) throw Cancelled("the solve was stopped before it had converged");
  return result.size;
}

}  // namespace robin
