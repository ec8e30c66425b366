#include "measure/mode_elements.hpp"

namespace robin {

ModeElements::ModeElements(const Chain& chain, const PairedVectors& pair)
    : chain_(chain), pair_(pair), scratch_(pair.scratch) {
  constexpr int kScratchVectors = 3;  // one for a mode, and two that a product passes between
  if (scratch_.count >= kScratchVectors) return;
  own_ = pair.space.backend.allocate(pair.scratch.size, kScratchVectors);
  scratch_ = own_.vectors;
}

std::vector<double> ModeElements::row(int column, const std::vector<int>& modes) {
  const BasisColumn& left = pair_.left.columns()[column];
  Vector x = pair_.left.parts()[left.real_part];
  int next = 1;
  for (const int n : modes) {
    transposed_mode(n).apply(x, scratch_[next]);
    x = scratch_[next];
    next = 3 - next;
  }
  const std::vector<double> overlaps = pair_.space.backend.dots(pair_.right.parts(), x);
  std::vector<double> elements;
  for (const BasisColumn& right : pair_.right.columns())
    elements.push_back((left.factor * right.factor).real() * overlaps[right.real_part]);
  return elements;
}

Matrix ModeElements::matrix(int n) {
  const auto size = static_cast<int>(pair_.left.columns().size());
  Matrix elements(size, size);
  for (int i = 0; i < size; ++i) {
    const std::vector<double> own = row(i, {n});
    for (int j = 0; j < size; ++j) elements(i, j) = own[j];
  }
  return elements;
}

Operator& ModeElements::transposed_mode(int n) {
  if (!mode_ || n != n_) {
    mode_.reset();
    mode_.emplace(
        lattice_mode(chain_, pair_.space.layout.nodes(), n), VectorSide::kLeft,
        [&](const OperatorSum& sum) { return pair_.transposed_plan(sum); }, pair_.space.backend,
        scratch_[0]);
    n_ = n;
  }
  return *mode_;
}

}  // namespace robin
