#include "robin/exact.hpp"

#include <fmt/format.h>

#include <algorithm>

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
  return measured(chain, [&](const Chain& at) { return exact_energies(at).robin[edge]; });
}

MinimalModel model_at(double lambda) {
  if (const auto model = lambda > 0 && lambda < kPi ? minimal_model(lambda) : std::nullopt)
    return *model;
  throw InvalidInput(
      "model", "a Kac table needs one model",
      "give for example " + mention("model", "2,5") + ", or a lambda that is a fraction of pi");
}

void check_order(int order) {
  if (order < 0 || order > kMaxCharacterOrder)
    throw InvalidInput("order", mention("order") + " is out of range",
                       fmt::format("it goes up to {}", kMaxCharacterOrder));
}

void check_table(const KacJob& job) {
  const auto within = [](const std::vector<int>& labels) {
    return !labels.empty() && std::ranges::min(labels) >= -kMaxLabel &&
           std::ranges::max(labels) <= kMaxLabel;
  };
  if (!within(job.r) || !within(job.s) || job.r.size() * job.s.size() > kMaxKacEntries) {
    throw InvalidInput(
        "the table is out of range",
        fmt::format("|r| and |s| go up to {}, with {} entries at most", kMaxLabel, kMaxKacEntries));
  }
  check_order(job.order);
  if (job.nodes < 1 || job.nodes > kMaxCharacterNodes) {
    throw InvalidInput("N", mention("N") + fmt::format(" goes up to {} here", kMaxCharacterNodes),
                       "beyond " + mention("order") + ", every size has the Verma character");
  }
}

KacEntry kac_entry(const MinimalModel& model, int r, int s, const KacJob& job) {
  const auto periods = static_cast<int>(s < 1 ? -s / model.p_prime + 1 : 0);
  const int positive_s = s + periods * static_cast<int>(model.p_prime);
  const auto [width, parity] =
      realise(model.lambda(), r + periods * static_cast<int>(model.p), positive_s);
  const auto boundary = boundary_of({model.lambda(), width, positive_s - 1});
  const int nodes = job.nodes + (parity && *parity != parity_of(job.nodes) ? 1 : 0);
  const std::int64_t m = boundary->words(nodes).fewest_lines();
  const std::int64_t degree = (std::int64_t{nodes} * nodes - m * m) / 4;
  return {r,
          s,
          model.robin_weight(r, s),
          width,
          positive_s - 1,
          parity,
          nodes,
          finitized_character(boundary->words(nodes), job.order),
          degree > job.order};
}

}  // namespace

EnergiesResult run(const EnergiesJob& job) {
  const Chain chain(job.sector);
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
  const MinimalModel model = model_at(job.lambda);
  check_table(job);
  KacResult result{theory_at(model.lambda()), verma_character(job.order)};
  for (const int s : job.s) {
    for (const int r : job.r) result.entries.push_back(kac_entry(model, r, s, job));
  }
  return result;
}

LogarithmicLimit run(const LogarithmicLimitJob& job) {
  const MinimalModel model = model_at(job.lambda);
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
