#include <fmt/format.h>

#include "engine/budget.hpp"
#include "engine/hardware.hpp"
#include "engine/transfer.hpp"
#include "jobs/named_operator.hpp"
#include "kernels/cpu/host_limits.hpp"
#include "kernels/parallel.hpp"
#include "measure/mode_operator.hpp"
#include "model/terms.hpp"
#include "robin/operators.hpp"
#include "vectors/word_order.hpp"

namespace robin {
namespace {

double spectral_parameter(const MatrixJob& job) {
  return job.u.value_or(default_spectral_parameter(job.sector.lambda));
}

/// Empty for D(u) and the spin form.
std::optional<LatticeMode> checked_operator(const MatrixJob& job, const Chain& chain) {
  if (job.kind == MatrixJob::kSpinForm) {
    require_words(chain.boundary(), job.nodes);
    return std::nullopt;
  }
  if (job.kind != MatrixJob::kTransfer) return operator_named(job, chain);
  check_transfer(chain, job.nodes, spectral_parameter(job));
  return std::nullopt;
}

/// x and y, and a scratch vector for a Virasoro mode.
int vectors_for(const MatrixJob& job) { return job.kind == MatrixJob::kVirasoro ? 3 : 2; }

/// An operator is loaded only when it is first applied, too late to change the hardware. So H
/// stands in for it in the check of a GPU.
void check_gpu(const Chain& chain, int nodes, Backend& backend) {
  if (backend.name() == "cpu") return;
  const LinkTerms terms = hamiltonian_terms(chain, nodes);
  const LinkLayout layout = link_layout(terms, backend);
  load_checked(plan_with_rules(VectorSide::kLeft, terms, layout, backend.threads()), backend,
               nullptr, backend.allocate(layout.size(), 2).vectors);
}

Selection hardware_for(const MatrixJob& job, const Chain& chain) {
  const Boundary& boundary = chain.boundary();
  const bool is_transfer = job.kind == MatrixJob::kTransfer;
  const double plans = is_transfer || job.kind == MatrixJob::kVirasoro ? 4 : 1;  // in units of H's
  Options options = job.options;
  options.engine = Engine::kLink;
  Selection selection = select_backend(options, [&](const Capacity& capacity) {
    const auto demand_at = [&](int size) {
      const Index states = *boundary.dimension(size);
      const int widest = is_transfer ? size + 2 : size;
      Demand demand = krylov_demand({vectors_for(job), vectors_for(job), false}, states,
                                    plans * (table_bytes(boundary, widest, capacity) +
                                             untransposed_table_bytes(boundary, widest, capacity)));
      // D(u) and its transpose each keep two vectors on N + 2 nodes.
      if (is_transfer)
        demand.other_bytes += 4 * 8 * static_cast<double>(*boundary.dimension(widest));
      demand.add_host_bytes(16 * static_cast<double>(states), capacity);  // the caller's x and y
      return demand;
    };
    fit_in_memory(demand_at, boundary, job.nodes, memory_allowed(options, capacity));
  });
  selection.run_at(boundary, job.nodes, options,
                   [&](Backend& backend) { check_gpu(chain, job.nodes, backend); });
  return selection;
}

}  // namespace

struct LinkOperator::Implementation {
  explicit Implementation(const MatrixJob& job)
      : chain(chain_of(job)),
        spins(job.kind == MatrixJob::kSpinForm ? std::optional(spin_terms(chain, job.nodes))
                                               : std::nullopt),
        mode(checked_operator(job, chain)),
        u(spectral_parameter(job)),
        selection(hardware_for(job, chain)),
        backend(selection.for_size(chain.boundary(), job.nodes)),
        layout(job.kind != MatrixJob::kTransfer
                   ? link_layout(link_terms(chain, job.nodes, {}), backend)
                   : transfer_layout(chain, job.nodes, backend)),
        runs(spins ? runs_of(*spins, spin_layout(*spins, backend)) : runs_of(layout)),
        storage(backend.allocate(layout.size(), vectors_for(job))),
        threads(layout.size() < kFewestGpuStates ? 1
                                                 : cpu::threads_or_default(job.options.threads)) {
    runs([&](Index /*length*/, std::span<const PlacedRow> run) {
      rows.insert(rows.end(), run.begin(), run.end());
    });
    if (backend.device_memory() != nullptr) staging.resize(layout.size());
  }

  /// Calls move(blocked index, rank) for each state.
  template <class Move>
  void for_each_state(Move move) const {
    constexpr Index kRowsAtOnce = 64;
    for_each_in_parallel(divide_up(std::ssize(rows), kRowsAtOnce), threads, [&](Index batch) {
      const Index first = batch * kRowsAtOnce;
      for (const PlacedRow& row :
           std::span(rows).subspan(first, std::min(kRowsAtOnce, std::ssize(rows) - first))) {
        for (Index i = 0; i < std::ssize(row.places); ++i)
          move(row.first + i, row.first_rank + row.places[i]);
      }
    });
  }

  std::unique_ptr<Operator> load(VectorSide side) {
    const int nodes = layout.nodes();
    if (spins) return backend.load(spin_plan(*spins, spin_layout(*spins, backend), threads));
    if (!mode)
      return std::make_unique<TransferOperator>(chain, nodes, u, backend,
                                                TransferForm{side, false});
    const auto plan_of = [&](const OperatorSum& sum) {
      return plan_for(side, link_terms(chain, nodes, sum), layout, threads);
    };
    return std::make_unique<ModeOperator>(*mode, side, plan_of, backend,
                                          storage.vectors.last(1)[0]);
  }

  /// By the operator for the right side, and by its transpose for the left.
  void multiply(VectorSide side, std::span<const double> x, std::span<double> y) {
    if (std::ssize(x) != layout.size() || std::ssize(y) != layout.size()) {
      throw InvalidInput(fmt::format("the vectors have {} and {} elements", x.size(), y.size()),
                         fmt::format("each needs dimension() = {}", layout.size()));
    }
    std::unique_ptr<Operator>& op = operators[spins ? VectorSide::kRight : side];
    if (!op) op = load(side);
    const VectorSet v = storage.vectors;
    const bool on_host = staging.empty();
    double* in = on_host ? v[0].data : staging.data();
    const double* out = on_host ? v[1].data : staging.data();
    for_each_state([=](Index blocked, Index rank) { in[blocked] = x[rank]; });
    if (!on_host) backend.upload(staging, v[0], 0);
    op->apply(v[0], v[1]);
    if (!on_host) backend.download(v[1], 0, staging);
    for_each_state([=](Index blocked, Index rank) { y[rank] = out[blocked]; });
  }

  Chain chain;
  std::optional<SpinTerms> spins;
  std::optional<LatticeMode> mode;  // empty for those, and for D(u)
  double u;
  Selection selection;
  Backend& backend;
  LinkLayout layout;
  Runs runs;
  Storage storage;
  int threads;
  std::vector<PlacedRow> rows;
  std::vector<double> staging;  // for a GPU
  std::map<VectorSide, std::unique_ptr<Operator>> operators;
};

LinkOperator::LinkOperator(const MatrixJob& job) : self_(std::make_unique<Implementation>(job)) {}

LinkOperator::LinkOperator(LinkOperator&&) noexcept = default;
LinkOperator& LinkOperator::operator=(LinkOperator&&) noexcept = default;
LinkOperator::~LinkOperator() = default;

std::int64_t LinkOperator::dimension() const { return self_->layout.size(); }

std::uint64_t LinkOperator::word(std::int64_t index) const {
  if (index < 0 || index >= dimension()) {
    throw InvalidInput(fmt::format("there is no state {}", index),
                       fmt::format("they run from 0 to {}", dimension() - 1));
  }
  return self_->layout.words().word_at(kBinomials, index);
}

void LinkOperator::apply(std::span<const double> x, std::span<double> y) const {
  self_->multiply(VectorSide::kRight, x, y);
}

void LinkOperator::apply_transposed(std::span<const double> x, std::span<double> y) {
  self_->multiply(VectorSide::kLeft, x, y);
}

}  // namespace robin
