#include "robin/exact.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/energies.hpp"
#include "model/kac.hpp"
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

template <class Terms>
EnergyTerms measured_terms(const Chain& chain, Terms terms) {
  return {measured(chain, [&](const Chain& at) { return terms(at).bulk; }),
          measured(chain, [&](const Chain& at) { return terms(at).kac; }),
          measured(chain, [&](const Chain& at) { return terms(at).robin; })};
}

void check_table(const KacJob& job) {
  const auto within = [](const std::vector<int>& labels, int least) {
    return !labels.empty() && std::ranges::min(labels) >= least &&
           std::ranges::max(labels) <= kMaxLabel;
  };
  if (!within(job.r, -kMaxLabel) || !within(job.s, 1) ||
      job.r.size() * job.s.size() > kMaxKacEntries) {
    throw InvalidInput(fmt::format(
        "the table is out of range: |r| goes up to {0}, s from 1 to {0}, with {1} entries at most",
        kMaxLabel, kMaxKacEntries));
  }
  if (job.order < 0 || job.order > kMaxCharacterOrder)
    throw InvalidInput(fmt::format("--order goes up to {}", kMaxCharacterOrder));
  if (job.nodes < 1 || job.nodes > kMaxCharacterNodes) {
    throw InvalidInput(
        fmt::format("--N goes up to {} here; beyond --order, every size has the Verma character",
                    kMaxCharacterNodes));
  }
}

KacEntry kac_entry(const MinimalModel& model, int r, int s, const KacJob& job) {
  const auto [width, parity] = realise(model.lambda(), r, s);
  const Seam seam(width, s - 1);
  const int nodes = job.nodes + (parity && *parity != parity_of(job.nodes) ? 1 : 0);
  const std::int64_t m = seam.magnetization(nodes);
  const std::int64_t degree = (std::int64_t{nodes} * nodes - m * m) / 4;
  return {r,
          s,
          model.robin_weight(r, s),
          width,
          seam.defects,
          parity,
          nodes,
          finitized_character(seam, nodes, job.order),
          degree > job.order};
}

}  // namespace

EnergiesResult run(const EnergiesJob& job) {
  const Chain chain(job.sector);
  if (job.u && !(*job.u >= 0 && *job.u <= chain.lambda())) {
    throw InvalidInput("u = " + angle_text(*job.u) +
                       " is out of range: the free energies hold from 0 to lambda");
  }
  EnergiesResult result{measured_terms(chain, exact_energies), measured(chain, [](const Chain& at) {
                          return exact_energies(at).boundary();
                        })};
  if (job.u)
    result.log_kappa =
        measured_terms(chain, [&](const Chain& at) { return log_kappa(at, *job.u); });
  return result;
}

KacResult run(const KacJob& job) {
  const auto model = job.lambda > 0 && job.lambda < kPi ? minimal_model(job.lambda) : std::nullopt;
  if (!model) {
    throw InvalidInput(
        "a Kac table needs one model; give for example --model 2,5, or a lambda that is a fraction "
        "of pi");
  }
  check_table(job);
  KacResult result{theory_at(model->lambda()), verma_character(job.order)};
  for (const int s : job.s) {
    for (const int r : job.r) result.entries.push_back(kac_entry(*model, r, s, job));
  }
  return result;
}

}  // namespace robin
