#include "conformal/sequence.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cfloat>
#include <map>

#include "model/energies.hpp"
#include "model/kac.hpp"

namespace robin {
namespace {

Sequence extrapolated(const Chain& chain, Sequence sequence, int levels,
                      const std::function<Sample(int, const Eigenvalue&)>& estimate) {
  std::map<std::vector<int>, int> numbers;  // of the labels
  for (const SolvedSize& size : sequence.sizes) {
    if (!size.converged()) continue;
    sequence.estimates.emplace_back();
    for (const Eigenvalue& level : size.solution.levels) {
      Sample sample = estimate(size.nodes, level);
      sample.is_complex = level.imaginary() != 0;
      if (level.label) sample.label = numbers.emplace(*level.label, numbers.size()).first->second;
      sample.value += central_charge(chain.coupling()) / 24;
      sequence.estimates.back().push_back(sample);
    }
  }
  sequence.tower = (chain.kind().has_kac_labels ? measure_tower : measure_towers)(
      sequence.estimates, corrections_at(chain.lambda()), levels);
  return sequence;
}

}  // namespace

std::span<const Sample> Sequence::estimates_at(int nodes) const {
  const auto size =
      std::ranges::find(estimates, nodes, [](const auto& row) { return row[0].nodes; });
  return size != estimates.end() ? std::span(*size) : std::span<const Sample>();
}

void check_largest_size(int max_nodes) {
  const int most = std::ranges::max(engine_table(), {}, &EngineRow::most_nodes).most_nodes;
  if (max_nodes < 0 || max_nodes > most) {
    throw InvalidInput("max-n", fmt::format("the largest N, {}, is out of range", max_nodes),
                       fmt::format("it must be from 1 to {}", most));
  }
}

Options options_at(const Boundary& boundary, int nodes, Options options) {
  if (options.levels <= 1 || row_of(options.engine).labels_levels) return options;
  const int levels = std::min(options.levels, 1 << 20);
  // At small sizes, where they cost little, levels from far above have dropped among the wanted.
  options.levels = boundary.dimension(nodes) < 200'000 ? 2 * levels + 8 : levels + levels / 3 + 3;
  return options;
}

std::optional<Limit> fitted_boundary_energy(const Chain& chain, std::span<const SolvedSize> sizes) {
  const Real bulk = bulk_energy(chain.lambda());
  const auto unit = static_cast<double>(kPi * chain.velocity());  // that of the weights
  std::vector<Sample> samples;
  for (const SolvedSize& size : sizes) {
    if (!size.converged()) continue;
    const Eigenvalue& ground = size.solution.levels[0];
    samples.push_back(
        {size.nodes, (ground.real() - size.nodes * bulk) / unit, ground.error / unit});
  }
  Corrections corrections = corrections_at(chain.lambda());
  corrections.is_over_nodes = true;
  std::optional<Limit> limit = extrapolate(samples, corrections);
  if (limit) *limit = {limit->value * unit, limit->error * unit, limit->order, limit->doubt};
  return limit;
}

// E = N E_bulk + E_bdy + (π v/N)(−c/24 + Δ + k) + …
Sequence analyse(const Chain& chain, Parity parity, std::vector<SolvedSize> sizes, int levels,
                 std::optional<Measurement> boundary_energy) {
  const ExactEnergies exact =
      boundary_energy ? ExactEnergies{bulk_energy(chain.lambda()), boundary_energy->value, {}}
                      : exact_energies(chain);
  const auto estimate = [&](int nodes, const Eigenvalue& level) -> Sample {
    const Real scale = nodes / (kPi * chain.velocity());
    const Real quadrature_error = 4 * LDBL_EPSILON * (nodes + std::abs(exact.boundary()));
    return {nodes, (level.real() - exact.extensive(nodes)) * scale,
            static_cast<double>((level.error_in_sequence() + quadrature_error) * scale)};
  };
  Sequence sequence = extrapolated(chain, {parity, std::move(sizes)}, levels, estimate);
  if (!boundary_energy) return sequence;
  // If a polynomial in 1/N passes through some sizes, an error of its constant term moves the next
  // term by that error times the sum of those sizes.
  const auto read =
      std::span(sequence.estimates)
          .last(std::min<std::size_t>(sequence.estimates.size(), RandomSeries::kMostSizes));
  double shift = 0;
  for (const auto& size : read)
    shift += size[0].nodes * boundary_energy->error / static_cast<double>(kPi * chain.velocity());
  for (TowerLevel& level : sequence.tower.levels) widen(level.weight, shift);
  for (MeasuredTower& tower : sequence.tower.families) tower.lowest.error += shift;
  return sequence;
}

// −log |D/κ̃₀| = −2N log κ_bulk − log κ_bdy + (2π sin(πu/λ)/N)(−c/24 + Δ + k) + …
Sequence analyse_transfer(const Chain& chain, Real u, Parity parity, std::vector<SolvedSize> sizes,
                          int levels) {
  const LogKappa kappa = log_kappa(chain, u);
  const auto estimate = [&](int nodes, const Eigenvalue& level) -> Sample {
    const Real scale = nodes / (2 * kPi * std::sin(kPi * u / chain.lambda()));
    const Real logarithm = std::log(std::abs(level.real()));
    return {nodes, (2 * nodes * kappa.bulk + kappa.kac + kappa.robin - logarithm) * scale,
            static_cast<double>(level.error / std::abs(level.real()) * scale)};
  };
  return extrapolated(chain, {parity, std::move(sizes)}, levels, estimate);
}

}  // namespace robin
