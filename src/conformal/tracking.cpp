#include "conformal/tracking.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace robin {
namespace {

/// How many of the nearest levels are tried at each step down in size. The first steps are
/// predicted poorly, and the later ones, predicted well, tell which choice was right.
constexpr std::array kChoices{8, 4, 2, 1, 1};
constexpr std::size_t kFirstJudged = 3;
constexpr std::size_t kPredictionPoints = 7;

struct Track {
  std::vector<int> levels;  // from the largest size downwards
  double roughness = 0;
};

class Tracker {
 public:
  explicit Tracker(const LevelTable& table) : table_(table) {}

  /// The track continued to each of the `count` levels nearest to its prediction.
  std::vector<Track> continuations(const Track& track, int count) const {
    const std::size_t depth = track.levels.size();
    const Real predicted = predict(track);
    const auto miss = [&](int level) { return std::abs(gap(depth, level) - predicted); };
    std::vector<int> nearest(at(depth).size());
    std::iota(nearest.begin(), nearest.end(), 0);
    std::ranges::stable_sort(nearest, {}, miss);
    nearest.resize(std::min<std::size_t>(nearest.size(), count));
    std::vector<Track> longer(nearest.size(), track);
    const bool judged = depth >= std::min(kFirstJudged, table_.size() - 1);
    for (std::size_t i = 0; i < nearest.size(); ++i) {
      longer[i].levels.push_back(nearest[i]);
      if (judged) longer[i].roughness += static_cast<double>(std::log(miss(nearest[i]) + 1e-9L));
    }
    return longer;
  }

  const std::vector<Sample>& at(std::size_t depth) const {
    return table_[table_.size() - 1 - depth];
  }

 private:
  /// Above the ground state, which takes away the corrections that all levels share.
  Real gap(std::size_t depth, int level) const {
    return at(depth)[level].value - at(depth)[0].value;
  }

  /// Lagrange's polynomial in 1/N through the latest points.
  Real predict(const Track& track) const {
    const std::size_t depth = track.levels.size();
    const std::size_t first = depth - std::min(depth, kPredictionPoints);
    const auto x = [&](std::size_t i) { return Real{1} / at(i)[0].nodes; };
    Real sum = 0;
    for (std::size_t i = first; i < depth; ++i) {
      Real term = gap(i, track.levels[i]);
      for (std::size_t k = first; k < depth; ++k) {
        if (k != i) term *= (x(depth) - x(k)) / (x(i) - x(k));
      }
      sum += term;
    }
    return sum;
  }

  const LevelTable& table_;
};

}  // namespace

std::vector<Sample> follow_level(const LevelTable& table, int level) {
  const Tracker tracker(table);
  std::vector<Track> tracks{{{level}}};
  for (std::size_t depth = 1; depth < table.size(); ++depth) {
    if (depth > kChoices.size()) tracks = {std::ranges::min(tracks, {}, &Track::roughness)};
    // The ground state crosses nothing.
    const int choices = level > 0 && depth <= kChoices.size() ? kChoices[depth - 1] : 1;
    std::vector<Track> longer;
    for (const Track& track : tracks) {
      std::ranges::move(tracker.continuations(track, choices), std::back_inserter(longer));
    }
    tracks = std::move(longer);
  }
  const Track best = std::ranges::min(tracks, {}, &Track::roughness);
  std::vector<Sample> samples;
  for (std::size_t depth = table.size(); depth-- > 0;) {
    samples.push_back(tracker.at(depth)[best.levels[depth]]);
  }
  return samples;
}

}  // namespace robin
