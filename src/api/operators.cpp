#include "robin/operators.hpp"

#include <fmt/format.h>

#include "engine/notices.hpp"
#include "engine/solve.hpp"
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/word_rows.hpp"
#include "model/link_state.hpp"
#include "model/terms.hpp"

namespace robin {
namespace {

LinkTerms terms_of(const MatrixJob& job) {
  const Chain chain(job.sector);
  if (job.kind == MatrixJob::kHamiltonian) return hamiltonian_terms(chain, job.nodes);
  if (job.kind == MatrixJob::kBond) return link_terms(chain, job.nodes, bond_generator(job.bond));
  return link_terms(chain, job.nodes,
                    job.kind == MatrixJob::kRobin ? right_generator() : left_generator());
}

/// Each generator gives a column at most one entry, and F one more for each line that it can join.
Index most_entries(const LinkTerms& terms) {
  const int joins = terms.robin_weight() != 0 ? std::min(terms.seam_width, terms.nodes) : 0;
  return 1 + joins +
         std::ranges::count_if(terms.weights, [](double weight) { return weight != 0; });
}

}  // namespace

std::vector<LinkState> link_states(const Sector& sector, int nodes, std::int64_t count,
                                   std::int64_t first) {
  constexpr Index kMostStates = 1'000'000;
  const auto held = boundary_of(sector);
  const Boundary& boundary = *held;
  require_words(boundary, nodes);
  const Index dimension = *boundary.dimension(nodes);
  if (first < 0 || first >= dimension) {
    throw InvalidInput(fmt::format("there is no state {}", first),
                       fmt::format("they run from 0 to {}", dimension - 1));
  }
  count = std::min(count, dimension - first);
  if (count > kMostStates) {
    throw InvalidInput("limit", fmt::format("that would be {} states", count),
                       mention("limit") + fmt::format(" goes up to {}", kMostStates));
  }
  std::vector<LinkState> states;
  for (Index rank = first; rank < first + count; ++rank)
    states.push_back(link_state(boundary, nodes, boundary.words(nodes).word_at(kBinomials, rank)));
  return states;
}

void for_each_entry(const MatrixJob& job,
                    const std::function<void(std::int64_t, std::int64_t, double)>& visit) {
  constexpr Index kColumnsInPoll = 1 << 12;
  const LinkTerms terms = terms_of(job);
  const Index dimension = terms.size(kBinomials);
  Entry entries[kMaxEntries];
  for (Index column = 0; column < dimension; ++column) {
    if (column % kColumnsInPoll == 0) {
      throw_if_cancelled(job.options);
      if (job.options.progress)
        job.options.progress(static_cast<double>(column) / static_cast<double>(dimension));
    }
    for (const Entry& entry : std::span(entries, list_images(terms, kBinomials, column, entries))) {
      if (entry.weight != 0) visit(entry.rank, column, entry.weight);
    }
  }
  if (job.options.progress) job.options.progress(1);
}

SparseMatrix run(const MatrixJob& job) {
  check_options(job.options);
  const LinkTerms terms = terms_of(job);
  const Index dimension = terms.size(kBinomials);
  const double bytes =
      static_cast<double>(dimension) * static_cast<double>(8 + 16 * most_entries(terms));
  if (const double allowed = memory_allowed(job.options, *cpu::make_backend(1)); bytes > allowed) {
    throw OutOfMemory(
        "N",
        fmt::format("the matrix at N = {} needs up to {} of memory, but {} is available", job.nodes,
                    bytes_text(bytes), bytes_text(allowed)),
        "take a smaller N, or the Hamiltonian, which stores no matrix");
  }
  SparseMatrix matrix;
  matrix.starts.reserve(dimension + 1);
  matrix.rows.reserve(dimension * most_entries(terms));  // pages are taken when first written
  matrix.values.reserve(matrix.rows.capacity());
  for_each_entry(job, [&](Index row, Index column, double value) {
    matrix.starts.resize(column + 1, std::ssize(matrix.rows));
    matrix.rows.push_back(row);
    matrix.values.push_back(value);
  });
  matrix.starts.resize(dimension + 1, std::ssize(matrix.rows));
  return matrix;
}

SpinForm spin_form(const Sector& sector, int nodes) {
  const SpinTerms terms = spin_terms(Chain(sector), nodes);
  return {terms.ones, terms.wall_energy, terms.first_field, terms.last_field};
}

}  // namespace robin
