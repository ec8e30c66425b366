#include "solver/root_sequence.hpp"

#include <utility>

#include "solver/filter.hpp"

namespace robin {
namespace {

/// The model starts as this power of the distance from the ground state, since a residual weighs
/// the high levels more. Found by trial.
constexpr double kPowerOfDistance = 0.7;
/// A root counts as missing its level by this share of the gap. The rounding of floats brings a
/// removed level back, so it has to be removed again in time.
constexpr double kMiss = 1e-6;
/// About the logarithm of all that a solve has to gain.
constexpr double kWholeGain = 50;
constexpr int kPointsPerRoot = 6;

}  // namespace

RootSequence::RootSequence(Guide guide, int kept) : guide_(std::move(guide)), kept_(kept) {
  start_model();
}

// The model follows from the roots so far, and those from their number.
void RootSequence::fields(Archive& archive) {
  archive(guide_.lowest, guide_.rest.low, guide_.rest.high, kept_, taken_, revivals_);
  if (!archive.is_reading()) return;
  start_model();
  const int taken = std::exchange(taken_, 0);
  for (const int revival : std::exchange(revivals_, {})) {
    while (taken_ < revival) next();
    revive_levels();
  }
  while (taken_ < taken) next();
}

void RootSequence::start_model() {
  points_.assign(guide_.lowest.begin() + kept_, guide_.lowest.end());
  add_chebyshev_points(guide_.rest,
                       kPointsPerRoot * chebyshev_degree(guide_.rest, ground_state(), kWholeGain),
                       points_);
  heights_.clear();
  for (const double point : points_)
    heights_.push_back(
        std::pow((point - ground_state()) / (guide_.rest.high - ground_state()), kPowerOfDistance));
  peak_ = points_.size() - 1;
}

void RootSequence::apply_pair(Operator& op, Vector x, Vector scratch) {
  for (const auto& [from, to] : {std::pair(x, scratch), std::pair(scratch, x)}) {
    const double root = next();
    const double scale = 1 / (root - ground_state());
    op.step({-scale, scale * root, 0}, from, to, to);
  }
}

void RootSequence::revive_levels() {
  std::fill_n(heights_.begin(), guide_.lowest.size() - kept_, height());
  revivals_.push_back(taken_);
}

double RootSequence::next() {
  const double root = points_[peak_];
  const double miss = kMiss * gap();
  const double scale = 1 / (root - ground_state());
  for (std::size_t i = 0; i < points_.size(); ++i)
    heights_[i] *= std::max(std::abs(root - points_[i]), miss) * scale;
  peak_ = std::ranges::max_element(heights_) - heights_.begin();
  ++taken_;
  return root;
}

}  // namespace robin
