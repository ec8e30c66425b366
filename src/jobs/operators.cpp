#include "robin/operators.hpp"

#include <fmt/format.h>

#include <array>

#include "engine/solve.hpp"
#include "jobs/named_operator.hpp"
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/word_rows.hpp"
#include "model/notices.hpp"
#include "model/terms.hpp"

namespace robin {
namespace {

/// The columns of a matrix, one word at a time.
class Columns {
 public:
  explicit Columns(const MatrixJob& job) {
    if (job.kind == MatrixJob::kTransfer) {
      throw InvalidInput("operator", "D(u) is not sparse, and has no stored matrix",
                         "apply it as an Operator in Python or a LinkOperator in C++; `robin-gpu "
                         "transfer` gives its eigenvalues");
    }
    const Chain chain = chain_of(job);
    if (job.kind == MatrixJob::kSpinForm) spins_ = spin_terms(chain, job.nodes);
    if (!spins_) mode_ = operator_named(job, chain);
    sum_ = link_terms(chain, job.nodes, mode_.sum);
    for (int j = 1; j < job.nodes && !mode_.commutators.empty(); ++j)
      bonds_.push_back(link_terms(chain, job.nodes, bond_generator(j)));
  }

  Index count() const { return sum_.size(kBinomials); }

  /// Each generator gives a column at most one entry, F one more for each line that it can join,
  /// and a commutator two.
  Index most_entries() const {
    if (spins_) return spins_->nodes;
    const int joins = sum_.robin_weight() != 0 ? std::min(sum_.seam_width, sum_.nodes) : 0;
    return 1 + joins + 2 * std::ssize(mode_.commutators) +
           std::ranges::count_if(sum_.weights, [](double weight) { return weight != 0; });
  }

  /// In ascending order of the rows. They last until the next call.
  std::span<const Entry> entries_of(Index column) {
    const int count = list_images(sum_, kBinomials, column, images_.data());
    entries_.assign(images_.begin(), images_.begin() + count);
    if (spins_) {
      for_each_image(*spins_, sum_.word_at(kBinomials, column), [&](Word image, double weight) {
        add(sum_.rank_of(kBinomials, image), weight);
      });
    }
    if (mode_.shift != 0) add(column, mode_.shift);
    for (std::size_t j = 0; j < mode_.commutators.size(); ++j) {
      add_product(mode_.commutators[j], bonds_[j], bonds_[j + 1], column);
      add_product(-mode_.commutators[j], bonds_[j + 1], bonds_[j], column);
    }
    return entries_;
  }

 private:
  void add(Index row, double weight) {
    auto place = std::ranges::lower_bound(entries_, row, {}, &Entry::rank);
    if (place == entries_.end() || place->rank != row) place = entries_.insert(place, {row, 0});
    place->weight += weight;
  }

  void add_product(double factor, const LinkTerms& outer, const LinkTerms& inner, Index column) {
    for_each_image(inner, sum_.word_at(kBinomials, column), [&](Word middle, double first) {
      for_each_image(outer, middle, [&](Word image, double second) {
        add(sum_.rank_of(kBinomials, image), factor * first * second);
      });
    });
  }

  std::optional<SpinTerms> spins_;  // in place of the mode, on the same words
  LatticeMode mode_;
  LinkTerms sum_;
  std::vector<LinkTerms> bonds_;             // each e_j, for the commutators
  std::array<Entry, kMaxEntries> images_{};  // of the sum alone
  std::vector<Entry> entries_;
};

}  // namespace

Chain chain_of(const MatrixJob& job) {
  if (job.kind == MatrixJob::kHamiltonian || job.kind == MatrixJob::kSpinForm ||
      job.couplings.empty())
    return {job.sector, job.nodes, job.couplings};
  throw InvalidInput("operator", "only H takes couplings of your own",
                     "leave out " + mention("operator") + " or the couplings");
}

OwnCouplings couplings_of(const MatrixJob& job) {
  if (job.kind == MatrixJob::kTransfer || job.kind == MatrixJob::kVirasoro ||
      job.kind == MatrixJob::kSpinForm)
    return {};
  const Chain chain = chain_of(job);
  const LinkTerms terms = link_terms(chain, job.nodes, -1 * operator_named(job, chain).sum);
  return {{terms.weights + 1, terms.weights + job.nodes},
          chain.boundary().edges().empty() ? 0 : terms.robin_weight(),
          terms.left_weight()};
}

LatticeMode operator_named(const MatrixJob& job, const Chain& chain) {
  if (job.kind == MatrixJob::kVirasoro) return lattice_mode(chain, job.nodes, job.mode);
  if (job.kind == MatrixJob::kHamiltonian) return {hamiltonian_sum(chain.boundary(), job.nodes)};
  LatticeMode generator{job.kind == MatrixJob::kRobin ? right_generator() : left_generator()};
  if (job.kind == MatrixJob::kBond) generator.sum = bond_generator(job.bond);
  link_terms(chain, job.nodes, generator.sum);  // which checks it
  return generator;
}

void for_each_entry(const MatrixJob& job,
                    const std::function<void(std::int64_t, std::int64_t, double)>& visit) {
  constexpr Index kColumnsInPoll = 1 << 12;
  Columns columns(job);
  const Index dimension = columns.count();
  for (Index column = 0; column < dimension; ++column) {
    if (column % kColumnsInPoll == 0) {
      throw_if_cancelled(job.options);
      if (job.options.progress)
        job.options.progress(static_cast<double>(column) / static_cast<double>(dimension));
    }
    for (const Entry& entry : columns.entries_of(column)) {
      if (entry.weight != 0) visit(entry.rank, column, entry.weight);
    }
  }
  if (job.options.progress) job.options.progress(1);
}

SparseMatrix run(const MatrixJob& job) {
  check_options(job.options);
  const Columns columns(job);
  const Index dimension = columns.count();
  const double bytes =
      static_cast<double>(dimension) * static_cast<double>(8 + 16 * columns.most_entries());
  if (const double allowed = memory_allowed(job.options, *cpu::make_backend(1)); bytes > allowed) {
    throw OutOfMemory(
        "N",
        fmt::format("the matrix at N = {} needs up to {} of memory, but {} is available", job.nodes,
                    bytes_text(bytes), bytes_text(allowed)),
        "take a smaller N, or use it as an operator, such as the Hamiltonian, which stores no "
        "matrix");
  }
  SparseMatrix matrix;
  matrix.starts.reserve(dimension + 1);
  matrix.rows.reserve(dimension * columns.most_entries());  // pages are taken when first written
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
