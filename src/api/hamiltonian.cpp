#include <fmt/format.h>

#include "engine/budget.hpp"
#include "engine/hardware.hpp"
#include "engine/operators.hpp"
#include "engine/word_order.hpp"
#include "kernels/cpu/host.hpp"
#include "model/terms.hpp"
#include "robin/operators.hpp"

namespace robin {
namespace {

Selection hardware_for(const Boundary& boundary, int nodes, Options options) {
  options.engine = Engine::kLink;
  return select_backend(options, [&](const Capacity& capacity) {
    const auto demand_at = [&](int size) {
      const Index states = *boundary.dimension(size);
      Demand demand = krylov_demand({2, 2, false}, states,
                                    table_bytes(boundary, size, capacity) +
                                        untransposed_table_bytes(boundary, size, capacity));
      demand.add_host_bytes(16 * static_cast<double>(states), capacity);  // the caller's x and y
      return demand;
    };
    fit_in_memory(demand_at, boundary, nodes, memory_allowed(options, capacity));
  });
}

}  // namespace

struct Hamiltonian::Implementation {
  Implementation(const Chain& chain, int nodes, const Options& options)
      : terms(hamiltonian_terms(chain, nodes)),
        selection(hardware_for(chain.boundary(), nodes, options)),
        backend(selection.for_size(chain.boundary(), nodes)),
        layout(link_layout(terms, backend)),
        order(layout),
        storage(backend.allocate(layout.size(), 2)),
        threads(layout.size() < kFewestGpuStates ? 1 : cpu::threads_or_default(options.threads)) {
    order.for_each_run([&](Index /*length*/, std::span<const PlacedRow> run) {
      rows.insert(rows.end(), run.begin(), run.end());
    });
    if (backend.device_memory() != nullptr) staging.resize(layout.size());
  }

  /// Calls move(blocked index, rank) for each state.
  template <class Move>
  void for_each_state(Move move) const {
#pragma omp parallel for schedule(dynamic, 64) num_threads(threads)
    for (const PlacedRow& row : rows) {
      for (Index i = 0; i < std::ssize(row.places); ++i)
        move(row.first + i, row.first_rank + row.places[i]);
    }
  }

  /// The matrix whose eigenvectors on this side are those of H.
  void multiply(VectorSide side, std::span<const double> x, std::span<double> y) {
    if (std::ssize(x) != layout.size() || std::ssize(y) != layout.size()) {
      throw InvalidInput(fmt::format("the vectors have {} and {} elements", x.size(), y.size()),
                         fmt::format("each needs dimension() = {}", layout.size()));
    }
    std::unique_ptr<Operator>& op = operators[side];
    if (!op) op = backend.load(plan_for(side, terms, layout));
    const Basis v = storage.vectors;
    const bool on_host = staging.empty();
    double* in = on_host ? v[0].data : staging.data();
    const double* out = on_host ? v[1].data : staging.data();
    for_each_state([=](Index blocked, Index rank) { in[blocked] = x[rank]; });
    if (!on_host) backend.upload(staging, v[0], 0);
    op->apply(v[0], v[1]);
    if (!on_host) backend.download(v[1], 0, staging);
    for_each_state([=](Index blocked, Index rank) { y[rank] = out[blocked]; });
  }

  LinkTerms terms;
  Selection selection;
  Backend& backend;
  LinkLayout layout;
  WordOrder order;
  Storage storage;
  int threads;
  std::vector<PlacedRow> rows;
  std::vector<double> staging;  // for a GPU
  std::map<VectorSide, std::unique_ptr<Operator>> operators;
};

Hamiltonian::Hamiltonian(const Sector& sector, int nodes, const Options& options)
    : self_(std::make_unique<Implementation>(Chain(sector), nodes, options)) {}

Hamiltonian::Hamiltonian(Hamiltonian&&) noexcept = default;
Hamiltonian& Hamiltonian::operator=(Hamiltonian&&) noexcept = default;
Hamiltonian::~Hamiltonian() = default;

std::int64_t Hamiltonian::dimension() const { return self_->layout.size(); }

std::uint64_t Hamiltonian::word(std::int64_t index) const {
  if (index < 0 || index >= dimension()) {
    throw InvalidInput(fmt::format("there is no state {}", index),
                       fmt::format("they run from 0 to {}", dimension() - 1));
  }
  return self_->terms.word_at(kBinomials, index);
}

void Hamiltonian::apply(std::span<const double> x, std::span<double> y) const {
  self_->multiply(VectorSide::kRight, x, y);
}

void Hamiltonian::apply_transposed(std::span<const double> x, std::span<double> y) {
  self_->multiply(VectorSide::kLeft, x, y);
}

}  // namespace robin
