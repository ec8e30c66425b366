#include "engine/transfer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/operators.hpp"
#include "model/energies.hpp"
#include "model/rounding.hpp"
#include "model/terms.hpp"

namespace robin {
namespace {

/// Every eigenvalue of D(u) has this factor, which the product of the faces finds by cancellation.
Real vanishing_factor(Real lambda, Real u) { return std::cos(u) * std::cos(lambda - u); }

/// The relative error that the rounding of the angles and of u leaves in a factor.
double relative_spread(const Chain& chain, Real u,
                       const std::function<Real(const Chain&, Real)>& factor) {
  const Real value = factor(chain, u);
  if (value == 0) return 0;
  const Real by_u =
      std::abs(factor(chain, std::nextafter(static_cast<double>(u), 0.0)) - value) / 2;
  const double by_angles = spread_by_rounding(chain, [&](const Chain& c) { return factor(c, u); });
  return static_cast<double>((by_u + by_angles) / std::abs(value));
}

}  // namespace

LinkLayout transfer_layout(const Chain& chain, int nodes, const Capacity& capacity) {
  const LinkTerms wide = link_terms(chain, nodes + 2, right_generator());
  return {chain.boundary().words(nodes), std::max(0, link_layout(wide, capacity).left_nodes() - 2)};
}

void check_transfer(const Chain& chain, int nodes, Real u) {
  require_transfer_matrix(chain);
  if (is_dense_polymers(chain)) {
    throw InvalidInput("lambda",
                       "D(u) does not exist at lambda = pi/2: it is normalised by the loop weight "
                       "2 cos(lambda), which vanishes there",
                       "H is regular, so use `spectrum` or the main job, or move lambda");
  }
  if (std::abs(chain.s(chain.right_edge().xi()) *
               chain.s(chain.right_edge().xi() + chain.lambda())) < 1e-9L) {
    throw InvalidInput("xi",
                       "D(u) does not exist at this xi: it is normalised by sin(xi) sin(xi + "
                       "lambda), which vanishes",
                       "move xi, or use `spectrum`");
  }
  if (!(std::abs(u) < 1e3))
    throw InvalidInput("u", "u is out of range", "give an angle between 0 and lambda");
  if (std::abs(vanishing_factor(chain.lambda(), u)) < 1e-9L) {
    throw InvalidInput(
        "u",
        fmt::format("D(u) vanishes at u = {}, as it does wherever u or lambda - u is pi/2",
                    angle_text(u)),
        "move " + mention("u") +
            fmt::format(", for example to {}",
                        angle_text(default_spectral_parameter(chain.sector().lambda))));
  }
  chain.boundary().require_states(nodes);
  if (nodes + 2 > kMaxNodes) {
    throw InvalidInput("N", fmt::format("N = {} is too large", nodes),
                       fmt::format("D(u) goes up to {}", kMaxNodes - 2));
  }
}

void require_transfer_matrix(const Chain& chain) {
  require(chain.kind(), &BoundaryKind::has_transfer_matrix, "", "the transfer matrix",
          "use `spectrum` or the main job");
}

bool is_near_transfer_zero(Real lambda, Real u) {
  return std::abs(vanishing_factor(lambda, u)) < 0.01L;
}

double default_spectral_parameter(double lambda) {
  return is_near_transfer_zero(lambda, lambda / 3) ? lambda / 4 : lambda / 3;
}

std::vector<TransferFactor> transfer_factors(const Chain& chain, int nodes,
                                             const Capacity& capacity, TransferForm form) {
  const LinkLayout narrow = transfer_layout(chain, nodes, capacity);
  const LinkLayout wide(chain.boundary().words(nodes + 2), narrow.left_nodes() + 2);
  const auto generator = [&](const LinkTerms& terms) {
    return [=, threads = capacity.threads()] {
      return plan_with_rules(form.side, form.is_for_solver ? balanced(terms, chain) : terms, wide,
                             threads);
    };
  };
  std::vector<TransferFactor> factors{
      {[=] { return PlanWithRules{outer_arc_plan(wide, narrow)}; }, 1}};
  for (int j = 1; j <= nodes + 1; ++j)
    factors.push_back({generator(link_terms(chain, nodes + 2, bond_generator(j))), j == 1 ? 1 : 2});
  factors.push_back({generator(link_terms(chain, nodes + 2, right_generator())), 1});
  factors.push_back({[=] { return PlanWithRules{outer_arc_plan(narrow, wide)}; }, 1});
  return factors;
}

TransferOperator::TransferOperator(const Chain& chain, int nodes, Real u, Backend& backend,
                                   TransferForm form)
    : backend_(backend),
      side_(form.side),
      layout_(transfer_layout(chain, nodes, backend)),
      face_{static_cast<double>(chain.s(u)), static_cast<double>(chain.s(chain.lambda() - u))},
      boundary_{static_cast<double>(chain.s(2 * u)),
                static_cast<double>(chain.right_edge().gamma(u))},
      normalisation_(static_cast<double>((form.is_for_solver ? 1 : zero_width_weight(chain, u)) /
                                         (chain.beta() * chain.right_edge().gamma(0)))) {
  wide_ = backend.allocate(*chain.boundary().dimension(nodes + 2), 2);
  for (const TransferFactor& factor : transfer_factors(chain, nodes, backend, form))
    factors_.push_back(load_checked(factor.plan(), backend, nullptr, wide_.vectors).doubles);
}

// D = close · e_{−1} X₀ ⋯ X_{N−1} K X_{N−1} ⋯ X₀ · open, and the two maps are each other's
// transposes.
void TransferOperator::step(Step step, Vector x, Vector z, Vector y) {
  Vector current = wide_.vectors[0];
  Vector spare = wide_.vectors[1];
  const auto multiply = [&](Operator& generator, Step weights) {
    generator.step(weights, current, spare, spare);
    std::swap(current, spare);
  };
  const std::size_t robin = factors_.size() - 2;
  factors_[0]->apply(x, current);
  if (side_ == VectorSide::kLeft) multiply(*factors_[1], {});
  for (std::size_t j = 2; j < robin; ++j) multiply(*factors_[j], face_);
  multiply(*factors_[robin], boundary_);
  for (std::size_t j = robin - 1; j >= 2; --j) multiply(*factors_[j], face_);
  if (side_ != VectorSide::kLeft) multiply(*factors_[1], {});
  factors_.back()->step({step.a * normalisation_, 0, step.c}, current, z, y);
  if (step.b != 0) backend_.combine(as_set(x), {&step.b, 1}, 1, y);
}

Forecast transfer_forecast(const Chain& chain, int nodes, Real u, const Options& options,
                           const Capacity& capacity) {
  check_options(options);
  check_transfer(chain, nodes, u);
  const Boundary& boundary = chain.boundary();
  const auto demand_at = [&](int size) {
    const Division division = capacity.division();
    const Index wide = *boundary.dimension(size + 2);
    Demand demand = krylov_demand(arnoldi_room(*boundary.dimension(size), options.levels),
                                  division.share_of(*boundary.dimension(size)),
                                  4 * table_bytes(boundary, size + 2, capacity));
    demand.other_bytes +=
        2 * 8 * static_cast<double>(division.share_of(wide)) + exchange_bytes(division, wide);
    demand.seconds += 1e-8 * size * static_cast<double>(wide) * (25 + 6.0 * options.levels);
    return demand;
  };
  return fit_in_memory(demand_at, boundary, nodes, memory_allowed(options, capacity));
}

Eigenvalues in_paper_normalisation(Eigenvalues reduced, const Chain& chain, Real u) {
  const Real factor = zero_width_weight(chain, u);
  const double spread = relative_spread(chain, u, zero_width_weight);
  for (Eigenvalue& level : reduced.levels) {
    level.value = factor == 0 ? 0 : level.value * factor;  // and not −0
    level.error *= static_cast<double>(std::abs(factor));
    level.input_error =
        static_cast<double>(level.input_error * std::abs(factor) + spread * std::abs(level.real()));
  }
  return reduced;
}

Eigenvalues transfer_eigenvalues(const Chain& chain, int nodes, Real u, const Options& options,
                                 Backend& backend) {
  const Forecast planned = transfer_forecast(chain, nodes, u, options, backend);
  TransferOperator op(chain, nodes, u, backend);
  const Storage room = backend.allocate(op.layout().size(), planned.vectors);
  Eigenvalues result = arnoldi(problem_for(traced_as(fmt::format("N = {}", nodes), options),
                                           backend, op, room.vectors))
                           .found;
  // 2N rounded faces, and the factors that have zeros or poles.
  const auto rounding = static_cast<double>(
      nodes * 4e-16 / std::min<Real>(1, 4 * std::abs(vanishing_factor(chain.lambda(), u))));
  const double spread = relative_spread(chain, u, [](const Chain& c, Real at) {
    return vanishing_factor(c.lambda(), at) / (c.beta() * c.right_edge().gamma(0));
  });
  for (Eigenvalue& level : result.levels) {
    level.error += rounding * static_cast<double>(std::abs(level.real()));
    level.input_error = spread * static_cast<double>(std::abs(level.real()));
  }
  return result;
}

}  // namespace robin
