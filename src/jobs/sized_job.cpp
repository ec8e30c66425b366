#include "jobs/sized_job.hpp"

#include <algorithm>
#include <set>

#include "engine/traffic.hpp"
#include "model/notices.hpp"

namespace robin {
namespace {

/// Those without states are left out, and so is a parity without sizes.
std::vector<SequenceSizes> listed_sizes(const Boundary& boundary, const SizeRange& range) {
  const std::set<int> listed(range.listed.begin(), range.listed.end());
  std::vector<SequenceSizes> job;
  for (const Parity parity : range.parities) {
    SequenceSizes sequence{parity, {listed.begin(), listed.end()}};
    std::erase_if(sequence.nodes, [&](int nodes) {
      return parity_of(nodes) != parity || !boundary.has_states(nodes);
    });
    if (!sequence.nodes.empty()) job.push_back(sequence);
  }
  if (!job.empty()) return job;
  boundary.require_states(*listed.rbegin());
  throw InvalidInput("N", "no size in " + mention("N") + " has the parity that is asked for",
                     "widen the range");
}

}  // namespace

std::vector<SequenceSizes> plan_sizes(const Boundary& boundary, SizeRange range,
                                      const Options& options) {
  const EngineRules& rules = rules_of(options.engine, boundary);
  const int largest = range.largest;
  if (range.parities.empty())
    throw InvalidInput("parity", "no parity is asked for", "give even, odd or both");
  range.parities = boundary.parities_among(range.parities);
  if (!range.listed.empty()) {
    if (largest != 0)
      throw InvalidInput("max-n", "there is both a largest size and a list of sizes",
                         "give only one");
    return listed_sizes(boundary, range);
  }
  check_largest_size(largest);
  std::vector<SequenceSizes> job;
  bool any = false;
  for (const Parity parity : range.parities) {
    job.push_back({parity, rules.sequence(boundary, parity, largest, options.levels)});
    any = any || !job.back().nodes.empty();
  }
  if (!any)
    boundary.require_states(parity_of(largest) == range.parities[0] ? largest : largest - 1);
  return job;
}

SizeSolver energy_solver(const Chain& chain, Engine engine, const SolveRequest& request) {
  return {[&chain, request](int nodes, const Options& options, const Capacity& capacity) {
            return forecast(chain, nodes, options, capacity, request);
          },
          [&chain, request](int nodes, const Options& options, Backend& backend) {
            return solve(chain, nodes, options, backend, request);
          },
          [&chain, engine, side = request.side](int nodes, const Capacity& capacity) {
            return hamiltonian_load(chain, nodes, engine, side, capacity);
          }};
}

SizeSolver with_spare_levels(const SizeSolver& solver, const Boundary& boundary) {
  const auto with_spares = [&boundary](const auto& work) {
    return [=, &boundary](int nodes, const Options& options, auto& hardware) {
      return work(nodes, options_at(boundary, nodes, options), hardware);
    };
  };
  return {with_spares(solver.forecast), with_spares(solver.solve), solver.load};
}

SizeSolver sequence_solver(const Chain& chain, Engine engine,
                           std::span<const SequenceSizes> sequences) {
  const SolveRequest request{.sequence_state = std::make_shared<SequenceState>()};
  std::vector<int>& sizes = request.sequence_state->sizes_ahead;
  for (const SequenceSizes& sequence : sequences)
    sizes.insert(sizes.end(), sequence.nodes.begin(), sequence.nodes.end());
  std::ranges::sort(sizes);
  return with_spare_levels(energy_solver(chain, engine, request), chain.boundary());
}

int SizedJob::largest_size() const {
  int largest = 0;
  for (const SequenceSizes& sequence : sequences) {
    if (!sequence.nodes.empty()) largest = std::max(largest, sequence.nodes.back());
  }
  return largest;
}

Forecast SizedJob::forecast(const Capacity& capacity) const {
  Forecast total;
  for (const SequenceSizes& sequence : sequences) {
    // From the top, so that a refusal speaks of the size that was asked for.
    for (auto nodes = sequence.nodes.rbegin(); nodes != sequence.nodes.rend(); ++nodes) {
      const Forecast one = solver.forecast(*nodes, options, capacity);
      if (one.bytes > total.bytes) total = {one.vectors, one.bytes, total.seconds};
      total.seconds += one.seconds;
    }
  }
  return total;
}

SolvedJob run_job(const SizedJob& job, Selection& selection) {
  const Options& options = job.options;
  std::vector<std::tuple<int, std::size_t, double>> queue;  // the size, its sequence, its seconds
  double total = 0;
  for (std::size_t i = 0; i < job.sequences.size(); ++i) {
    for (const int nodes : job.sequences[i].nodes) {
      const Forecast one =
          job.solver.forecast(nodes, options, selection.for_size(job.boundary, nodes));
      queue.emplace_back(nodes, i, one.seconds);
      total += one.seconds;
    }
  }
  std::ranges::sort(queue);
  SolvedJob solved{std::vector<std::vector<SolvedSize>>(job.sequences.size()),
                   std::vector<Message>(job.sequences.size())};
  std::exception_ptr refusal;
  double done = 0;
  for (const auto& [nodes, sequence, seconds] : queue) {
    Options part = options;
    part.progress = [&, share = seconds](double fraction) {
      if (options.progress) options.progress(std::min(1.0, (done + fraction * share) / total));
    };
    try {
      // A single solve may have a checkpoint, and then always gets somewhere before it stops.
      if (queue.size() > 1) throw_if_cancelled(options);
      SolvedSize size{nodes, {}};
      selection.run_at(job.boundary, nodes, options, [&](Backend& backend) {
        size.solution = job.solver.solve(size.nodes, part, backend);
      });
      if (job.on_size) job.on_size(size);
      solved.sequences[sequence].push_back(std::move(size));
    } catch (const Cancelled&) {
      solved.stopped = true;
      break;
    } catch (const EngineRefusal& error) {
      refusal = std::current_exception();
      solved.refusals[sequence] = error.message();
    }
    part.progress(1);
    done += seconds;
  }
  if (refusal && std::ranges::all_of(solved.sequences, &std::vector<SolvedSize>::empty))
    std::rethrow_exception(refusal);
  return solved;
}

}  // namespace robin
