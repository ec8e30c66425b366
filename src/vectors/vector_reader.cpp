#include "vectors/vector_reader.hpp"

#include <cmath>

namespace robin {

VectorReader::VectorReader(const LinkTerms& terms, const LinkLayout& layout, VectorSide side,
                           Backend& backend)
    : backend_(backend),
      for_each_run_(runs_of(layout)),
      fewest_lines_(terms.fewest_lines()),
      balance_(terms.balance),
      exponent_(side == VectorSide::kLeft ? -1 : 1) {
  for (const auto& [block, base] : layout.bases())
    blocks_.push_back({{base, Index{layout.rows(block)} * layout.columns(block)}, block.lines()});
}

VectorReader::VectorReader(const SpinTerms& terms, const SpinLayout& layout, Backend& backend)
    : backend_(backend),
      for_each_run_(runs_of(terms, layout)),
      blocks_{{{0, kBinomials.choose(terms.nodes, terms.ones)}, 0}} {}

double VectorReader::unbalancing(int lines) const {
  const int pairs = (lines - fewest_lines_) / 2;
  return std::pow(balance_, exponent_ * pairs);
}

std::vector<double> VectorReader::as_the_solver_has(std::span<const double> x) const {
  // Balancing may multiply by a large factor, which must not overflow.
  const double largest =
      std::abs(std::ranges::max(x, {}, [](double part) { return std::abs(part); }));
  std::vector<double> blocked(x.size());
  for_each_run_([&](Index /*length*/, std::span<const PlacedRow> run) {
    for (const PlacedRow& row : run) {
      const double factor = unbalancing(row.lines);
      for (Index i = 0; i < std::ssize(row.places); ++i)
        blocked[row.first + i] = x[row.first_rank + row.places[i]] / largest / factor;
    }
  });
  return blocked;
}

void VectorReader::download(const ComplexVector& x, std::span<const Span> parts) {
  Index count = 0;
  for (const Span part : parts) count += part.size;
  real_.resize(count);
  backend_.gather(x.real, parts, real_);
  if (!x.imaginary) return;
  imaginary_.resize(count);
  backend_.gather(*x.imaginary, parts, imaginary_);
}

template <class Take>
void VectorReader::for_each_value(const ComplexVector& x, Span among, int lines, Take take) const {
  const Complex factor = x.factor * unbalancing(lines);
  const Complex turned = factor * Complex(0, x.sign);
  for (Index i = among.first; i < among.end(); ++i)
    take(i - among.first, factor * real_[i] + turned * (x.imaginary ? imaginary_[i] : 0));
}

Moments VectorReader::measure(const ComplexVector& x) {
  Moments moments;
  const auto add = [&](Index /*i*/, Complex value) {
    moments.real_square += value.real() * value.real();
    moments.imaginary_square += value.imag() * value.imag();
    moments.mixed += value.real() * value.imag();
    moments.lowest = std::min(moments.lowest, value.real());
    moments.highest = std::max(moments.highest, value.real());
  };
  for (Index first = 0; first < x.real.size; first += kReadBatch) {
    const Span batch = overlap({first, kReadBatch}, {0, x.real.size});
    download(x, {&batch, 1});
    for (const auto& [block, lines] : blocks_) {
      const Span common = overlap(batch, block);
      if (common.size > 0) for_each_value(x, {common.first - first, common.size}, lines, add);
    }
  }
  return moments;
}

double VectorReader::leading_sign(const ComplexVector& x, const Moments& moments) {
  constexpr double kTie = 1e-6;  // relative; ample for the error of an accurate eigenvector
  const double excess = moments.highest + moments.lowest;
  if (std::abs(excess) > 2 * kTie * moments.highest) return std::copysign(1.0, excess);
  double leader = 0;
  read(x, false, [&](std::span<const double> part) {
    for (const double one : part)
      leader = std::abs(one) > (1 + kTie) * std::abs(leader) ? one : leader;
  });
  return std::copysign(1.0, leader);
}

void VectorReader::read(const ComplexVector& x, bool with_imaginary_parts, const PartReader& take) {
  const Index width = with_imaginary_parts ? 2 : 1;
  std::vector<PlacedRow> rows;  // of the runs in this batch
  std::vector<Span> parts;
  Span batch;  // among the words
  std::vector<double> ordered;
  for_each_run_([&](Index length, std::span<const PlacedRow> run) {
    rows.insert(rows.end(), run.begin(), run.end());
    for (const PlacedRow& row : run) parts.push_back({row.first, std::ssize(row.places)});
    batch.size += length;
    if (batch.size < kReadBatch && batch.end() < x.real.size) return;
    download(x, parts);
    ordered.resize(width * batch.size);
    Span own;  // of a row, in what was downloaded
    for (const PlacedRow& row : rows) {
      own = {own.end(), std::ssize(row.places)};
      for_each_value(x, own, row.lines, [&](Index column, Complex value) {
        const Index place = width * (row.first_rank - batch.first + row.places[column]);
        ordered[place] = value.real();
        if (with_imaginary_parts) ordered[place + 1] = value.imag();
      });
    }
    take(ordered);
    rows.clear();
    parts.clear();
    batch = {batch.end(), 0};
  });
}

}  // namespace robin
