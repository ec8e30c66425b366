#include "engine/transfer.hpp"

#include "cli/commands/commands.hpp"
#include "cli/sequence_output.hpp"
#include "conformal/job.hpp"
#include "model/energies.hpp"
#include "scan/grid.hpp"

namespace robin::cli {
namespace {

/// The sizes that --N lists, by parity; those without states are left out.
std::vector<SequenceSizes> listed_sizes(const Settings& settings, const GridPoint& point,
                                        const Seam& seam) {
  const std::vector<int> listed =
      settings.require("N", parse_integers, "12, or a range such as 2:16");
  std::vector<SequenceSizes> job;
  for (const Parity parity : point.parities) {
    SequenceSizes sequence{parity, listed};
    std::erase_if(sequence.nodes, [&](int nodes) {
      return parity_of(nodes) != parity || nodes < seam.smallest_size(parity);
    });
    if (!sequence.nodes.empty()) job.push_back(sequence);
  }
  if (job.empty()) {
    seam.require_states(listed.back());
    throw InvalidInput("no size in --N has the parity that is asked for; widen the range");
  }
  return job;
}

}  // namespace

int transfer_command(Context& context) {
  const Settings& settings = context.settings;
  settings.exclude("N", "max-n");
  const GridPoint point = single_point(settings);
  const Chain chain(point.sector);
  const Options options = read_options(settings);
  const double u =
      settings.get("u", parse_angle).value_or(default_spectral_parameter(point.sector.lambda));
  const auto largest = settings.count("max-n");
  const auto job = largest ? plan_sizes(chain.seam(), point.parities, Engine::kLink, *largest)
                           : listed_sizes(settings, point, chain.seam());
  const bool one_size = !largest && settings.get("N", parse_integers)->size() == 1;
  if (!one_size && !(u > 0 && u < point.sector.lambda)) {
    throw InvalidInput("u is out of range: weights need 0 < u < lambda");
  }
  const auto asked_at = [&](int nodes, const Options& part) {
    return one_size ? part : options_at(chain.seam(), nodes, part);
  };
  const auto forecast_on = [&](const Capacity& chosen) -> SizeForecast {
    return [&](int nodes, const Options& part) {
      return transfer_forecast(chain, nodes, u, asked_at(nodes, part), chosen);
    };
  };
  const auto solver_on = [&](Backend& chosen) -> SizeSolver {
    return {forecast_on(chosen), [&](int nodes, const Options& part) {
              return transfer_eigenvalues(chain, nodes, u, asked_at(nodes, part), chosen);
            }};
  };
  Forecast planned;
  const Selection selection = context.select(options, [&](const Capacity& candidate) {
    planned = forecast_job(job, forecast_on(candidate), options);
  });

  const int top = largest_size(job);
  const Capacity& capacity = selection.capacity_for(chain.seam(), top);

  Result result("transfer");
  result.describe(chain);
  result.describe("transfer", options, capacity);
  result.json["parameters"]["u"] = u;
  result.text += "D(u) at u = " + angle_text(u) + "\n";
  if (settings.flag("dry-run")) {
    result.add_forecast(planned, options, capacity);
    result.add_traffic(capacity, top, [&] { return transfer_load(chain, top, capacity); });
    return result.emit(context);
  }
  const auto solved = run_until_stopped(job, spread_over(selection, chain.seam(), solver_on),
                                        options, result, context)
                          .sequences;
  if (std::abs(zero_width_weight(chain, u)) < 1e-12L) {
    context.warn(
        "at this u the normalisation of D(u) makes it vanish; weights are not affected, but for "
        "eigenvalues move u");
  }
  if (is_near_transfer_zero(chain.lambda(), u)) {
    context.warn(
        "D(u) vanishes where u or lambda - u is pi/2, and this u is near enough to cost digits or "
        "convergence; move --u");
  }
  if (one_size) {
    if (solved[0].empty()) return result.emit(context);
    const SolvedSize& size = solved[0][0];
    add_size(result, chain.seam(), size.nodes);
    add_spectrum(result, in_paper_normalisation(size.solution, chain, u), Quantity::kTransfer);
    result.judge(size.solution, size.nodes, context);
    return result.emit(context);
  }
  std::vector<Sequence> sequences;
  for (std::size_t i = 0; i < job.size(); ++i) {
    sequences.push_back(analyse_transfer(chain, u, job[i].parity, solved[i], options.levels));
    for (SolvedSize& size : sequences.back().sizes)
      size.solution = in_paper_normalisation(size.solution, chain, u);
  }
  add_sequences(result, chain, sequences, options.levels, Quantity::kTransfer, context);
  return result.emit(context);
}

}  // namespace robin::cli
