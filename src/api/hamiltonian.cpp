#include <fmt/core.h>

#include <algorithm>

#include "engine/budget.hpp"
#include "engine/hardware.hpp"
#include "engine/operators.hpp"
#include "model/terms.hpp"
#include "robin/robin.hpp"

namespace robin {

struct Hamiltonian::Implementation {
  LinkTerms terms;
  std::unique_ptr<Backend> backend;
  std::unique_ptr<Operator> op;
  Storage storage;
  std::vector<Index> blocked_index;  // of each basis state
  std::vector<double> staging;

  void check_lengths(std::size_t x, std::size_t y) const {
    if (x == staging.size() && y == staging.size()) return;
    throw InvalidInput(fmt::format(
        "the vectors have {} and {} elements; each needs dimension() = {}", x, y, staging.size()));
  }
};

Hamiltonian::Hamiltonian(const Sector& sector, int nodes, const Options& options)
    : self_(std::make_unique<Implementation>()) {
  const Chain chain(sector);
  const Seam& seam = chain.seam();
  self_->terms = hamiltonian_terms(chain, nodes);
  self_->backend = select_backend(options, [&](const Capacity& capacity) {
                     const auto demand_at = [&](int size) {
                       return krylov_demand({4, 4, false}, *seam.dimension(size),
                                            table_bytes(seam, size, capacity));
                     };
                     fit_in_memory(demand_at, seam, nodes, memory_allowed(options, capacity));
                   }).backend;
  const LinkLayout layout = link_layout(self_->terms, *self_->backend);
  self_->op = self_->backend->load(link_plan(self_->terms, layout));
  self_->storage = self_->backend->allocate(layout.size(), 2);
  self_->staging.resize(layout.size());
  self_->blocked_index.resize(layout.size());
  for (Index i = 0; i < layout.size(); ++i) self_->blocked_index[i] = layout.index_of(word(i));
}

Hamiltonian::Hamiltonian(Hamiltonian&&) noexcept = default;
Hamiltonian& Hamiltonian::operator=(Hamiltonian&&) noexcept = default;
Hamiltonian::~Hamiltonian() = default;

std::int64_t Hamiltonian::dimension() const { return std::ssize(self_->staging); }

std::uint64_t Hamiltonian::word(std::int64_t index) const {
  if (index < 0 || index >= dimension()) {
    throw InvalidInput(
        fmt::format("there is no state {}: they run from 0 to {}", index, dimension() - 1));
  }
  return unrank_word(kBinomials, index, self_->terms.nodes, self_->terms.ones());
}

void Hamiltonian::apply(std::span<const double> x, std::span<double> y) const {
  self_->check_lengths(x.size(), y.size());
  std::vector<double>& sums = self_->staging;  // so that x and y may be one vector
  std::ranges::fill(sums, 0);
  for (Index i = 0; i < dimension(); ++i) {
    for_each_image(self_->terms, word(i), [&](Word image, double weight) {
      sums[rank_word(kBinomials, image)] += weight * x[i];
    });
  }
  std::ranges::copy(sums, y.begin());
}

void Hamiltonian::apply_transposed(std::span<const double> x, std::span<double> y) {
  self_->check_lengths(x.size(), y.size());
  auto& [terms, backend, op, storage, blocked_index, staging] = *self_;
  for (Index i = 0; i < dimension(); ++i) staging[blocked_index[i]] = x[i];
  backend->upload(staging, storage.vectors[0], 0);
  op->apply(storage.vectors[0], storage.vectors[1]);
  backend->download(storage.vectors[1], 0, staging);
  for (Index i = 0; i < dimension(); ++i) y[i] = staging[blocked_index[i]];
}

}  // namespace robin
