#include "robin/exact.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "model/energies.hpp"
#include "model/logarithmic_limit.hpp"
#include "model/rounding.hpp"

namespace robin {
namespace {

constexpr int kMaxLabel = 1000;
constexpr std::size_t kMaxKacEntries = 10'000;
constexpr int kMaxCharacterOrder = 200;
constexpr int kMaxCharacterNodes = 100'000;

Measurement measured(const Chain& chain, const std::function<Real(const Chain&)>& quantity) {
  const auto value = static_cast<double>(quantity(chain));
  return {value, 1e-14 * std::abs(value) + spread_by_rounding(chain, quantity)};
}

Measurement edge_energy(const Chain& chain, std::size_t edge) {
  if (edge >= chain.boundary().edges().size()) return {};
  return measured(chain, [&](const Chain& at) { return exact_energies(at).robin[edge]; });
}

void check_order(int order) {
  if (order < 0 || order > kMaxCharacterOrder)
    throw InvalidInput("order", mention("order") + " is out of range",
                       fmt::format("it goes up to {}", kMaxCharacterOrder));
}

void check_table(const KacJob& job) {
  const auto within = [](const std::vector<double>& labels) {
    return !labels.empty() && std::ranges::all_of(labels, [](double label) {
      return is_kac_label(label) && std::abs(label) <= kMaxLabel;
    });
  };
  if (!within(job.r) || !within(job.s) || job.r.size() * job.s.size() > kMaxKacEntries) {
    throw InvalidInput(
        "the table is out of range",
        fmt::format("r and s are whole or halves, and go up to ±{}, with {} entries at most",
                    kMaxLabel, kMaxKacEntries));
  }
  check_order(job.order);
  if (job.nodes < 1 || job.nodes > kMaxCharacterNodes) {
    throw InvalidInput("N", mention("N") + fmt::format(" goes up to {} here", kMaxCharacterNodes),
                       "beyond " + mention("order") + ", every size has the Verma character");
  }
}

KacEntry kac_entry(const MinimalModel& model, double r, double s, const KacJob& job) {
  const auto p_prime = static_cast<double>(model.p_prime);
  const double periods = std::max(0.0, std::ceil((1 - s) / p_prime));
  const BoundaryKind& kind = kind_of({.boundary = job.boundary});
  const auto [width, defects, parity, xi, alpha] = realise(
      kind, model.lambda(), r + periods * static_cast<double>(model.p), s + periods * p_prime);
  const auto boundary = boundary_of({model.lambda(), width, defects, xi, alpha, {}, job.boundary});
  const int nodes = job.nodes + (parity && *parity != parity_of(job.nodes) ? 1 : 0);
  const int null_level = kind.has_right_links ? 0 : static_cast<int>(r * s);
  const auto finitized = finitized_character(boundary->words(nodes), job.order, null_level);
  return {r,
          s,
          kind.has_right_links ? model.robin_weight(r, s) : model.weight(doubled(r), doubled(s)),
          width,
          defects,
          parity,
          nodes,
          finitized,
          boundary->dimension(nodes) != std::reduce(finitized.begin(), finitized.end()),
          module_character(null_level, job.order),
          xi,
          alpha};
}

}  // namespace

EnergiesResult run(const EnergiesJob& job) {
  const Chain chain(job.sector);
  chain.require_boundary_energy();
  if (job.u)
    require(chain.kind(), &BoundaryKind::has_transfer_matrix, "u", "the transfer matrix",
            "leave out " + mention("u"));
  if (job.u && !(*job.u >= 0 && *job.u <= chain.lambda())) {
    throw InvalidInput("u", "u = " + angle_text(*job.u) + " is out of range",
                       "the free energies hold from 0 to lambda");
  }
  const auto energy = [&](auto term) {
    return measured(chain, [&](const Chain& at) { return std::invoke(term, exact_energies(at)); });
  };
  const auto kappa = [&](Real LogKappa::*term) {
    return measured(chain, [&](const Chain& at) { return log_kappa(at, *job.u).*term; });
  };
  EnergiesResult result{
      {energy(&ExactEnergies::bulk), energy(&ExactEnergies::kac), edge_energy(chain, 0)},
      energy(&ExactEnergies::boundary)};
  if (job.u)
    result.log_kappa = {kappa(&LogKappa::bulk), kappa(&LogKappa::kac), kappa(&LogKappa::robin)};
  if (chain.boundary().edges().size() > 1) result.left_robin = edge_energy(chain, 1);
  return result;
}

KacResult run(const KacJob& job) {
  const MinimalModel model = required_model(job.lambda, "a Kac table");
  check_table(job);
  KacResult result{theory_at(model.lambda()), verma_character(job.order)};
  const BoundaryKind& kind = kind_of({.boundary = job.boundary});
  require(kind, &BoundaryKind::has_kac_labels, "boundary", "a Kac table",
          "take " + mention("boundary", "kac") + ", whose modules (1, s) make up a fused boundary");
  for (const double s : job.s) {
    for (const double r : job.r) {
      if (kind.has_right_links || std::min(r, s) >= 1)
        result.entries.push_back(kac_entry(model, r, s, job));
    }
  }
  if (result.entries.empty())
    throw InvalidInput("the labels of a Kac boundary start at 1",
                       "raise " + mention("r") + " or " + mention("s"));
  return result;
}

LogarithmicLimit run(const LogarithmicLimitJob& job) {
  const MinimalModel model = required_model(job.lambda, "a Kac table");
  check_order(job.order);
  const int least = job.is_r_half || job.is_s_half ? -kMaxLabel : 1;
  if (std::min(job.r, job.s) < least || std::max(job.r, job.s) > kMaxLabel) {
    throw InvalidInput(
        "limit-at", "the labels are out of range",
        fmt::format("two whole ones go from 1 to {0}, and others from -{0} to {0}", kMaxLabel));
  }
  const Theory theory = theory_at(model.lambda());
  const Fraction weight =
      model.weight(2 * job.r - (job.is_r_half ? 1 : 0), 2 * job.s - (job.is_s_half ? 1 : 0));
  return {theory,
          minimal_sequence(model, job),
          {theory.central_charge, static_cast<double>(weight.value()), limiting_series(job)},
          weight};
}

}  // namespace robin
