#include "engine/vector_reader.hpp"

#include <cmath>

namespace robin {

VectorReader::VectorReader(const LinkTerms& terms, const LinkLayout& layout, VectorSide side,
                           Backend& backend)
    : layout_(layout),
      backend_(backend),
      order_(layout),
      balance_(terms.balance),
      exponent_(side == VectorSide::kLeft ? -1 : 1) {}

std::span<const Complex> VectorReader::download(const ComplexVector& x, Index first, Index count,
                                                int lines) {
  const int pairs = (lines - layout_.words().fewest_lines()) / 2;
  const Complex factor = x.factor * std::pow(balance_, exponent_ * pairs);
  real_.resize(count);
  imaginary_.assign(count, 0);
  values_.resize(count);
  backend_.download(x.real, first, real_);
  if (x.imaginary) backend_.download(*x.imaginary, first, imaginary_);
  const Complex turned = factor * Complex(0, x.sign);
  for (Index i = 0; i < count; ++i) values_[i] = factor * real_[i] + turned * imaginary_[i];
  return values_;
}

Moments VectorReader::measure(const ComplexVector& x) {
  constexpr Index kPiece = 1 << 14;
  Moments moments;
  for (const auto& [block, base] : layout_.bases()) {
    const Index end = base + Index{layout_.rows(block)} * layout_.columns(block);
    for (Index first = base; first < end; first += kPiece) {
      for (const Complex value : download(x, first, std::min(kPiece, end - first), block.lines())) {
        moments.real_square += value.real() * value.real();
        moments.imaginary_square += value.imag() * value.imag();
        moments.mixed += value.real() * value.imag();
        if (std::abs(value.real()) > std::abs(moments.largest)) moments.largest = value.real();
      }
    }
  }
  return moments;
}

void VectorReader::read(const ComplexVector& x, bool with_imaginary_parts, const PartReader& take) {
  const Index width = with_imaginary_parts ? 2 : 1;
  std::vector<double> part;
  order_.for_each_run([&](Index length, std::span<const PlacedRow> rows) {
    part.resize(width * length);
    for (const PlacedRow& row : rows) {
      const auto values = download(x, row.first, std::ssize(row.places), row.lines);
      for (std::size_t i = 0; i < values.size(); ++i) {
        part[width * row.places[i]] = values[i].real();
        if (with_imaginary_parts) part[width * row.places[i] + 1] = values[i].imag();
      }
    }
    take(part);
  });
}

}  // namespace robin
