#include "conformal/tracking.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "conformal/extrapolate.hpp"

namespace robin {
namespace {

constexpr std::size_t kDeepest = 10;  // sizes
/// The prior odds that a level is not among those of the next smaller size.
constexpr double kEndOdds = 0.1;
/// At each size, so many paths are kept, unless their log odds are so far behind the best.
constexpr std::size_t kBeam = 16;
constexpr double kHopeless = 14;

/// One guess at where a level was at the smaller sizes.
struct Path {
  std::vector<int> levels;                    // from the largest size downwards
  std::vector<RandomSeries::Belief> beliefs;  // one for each shape
  double log_chance = 0;                      // the density of these levels, were they strangers
  double log_odds = 0;                        // of one smooth level against strangers
  int likeliest_shape = 0;
};

struct Followed {
  std::vector<int> levels;  // of the likeliest path
  Estimate limit;
};

/// Hands out the levels of a table, whose sizes descend, to one path each.
class Tracker {
 public:
  Tracker(LevelTable table, Corrections corrections) : table_(std::move(table)) {
    std::vector<Sample> sizes;
    for (const std::vector<Sample>& size : table_) {
      sizes.push_back(std::ranges::max(size, {}, &Sample::noise));
      taken_.emplace_back(size.size());
    }
    const auto add_shapes = [&](std::initializer_list<double> shifts) {
      for (const Shape shape : with_split_shapes(
               shape_grid(shifts, {0.08, 0.14, 0.22, 0.32, 0.45, 0.6, 0.8}, sizes[0].nodes),
               corrections))
        shapes_.emplace_back(sizes, corrections, shape);
    };
    add_shapes({0, 1.5, 4, 10, 30});
    // If the term 1/N is there after all, the data can say so.
    if (!std::exchange(corrections.has_first_order, true)) add_shapes({1.5});
  }

  void take(std::span<const int> levels) {
    for (std::size_t depth = 0; depth < std::min(levels.size(), taken_.size()); ++depth)
      taken_[depth][levels[depth]] = true;
  }

  /// Weighs every plausible path of this level, wherever it ends, and takes the likeliest.
  Followed follow(int level) {
    std::vector<Estimate> limits;
    std::vector<double> log_odds;
    Followed best;
    double best_odds = -HUGE_VAL;
    for (std::vector<Path> paths{{{level}, std::vector<RandomSeries::Belief>(shapes_.size())}};
         !paths.empty(); paths = extended(paths, best_odds)) {
      for (const Path& path : paths) {
        limits.push_back(limit_of(path));
        log_odds.push_back(path.log_odds + (is_complete(path) ? 0 : std::log(kEndOdds)));
        if (log_odds.back() <= best_odds) continue;
        best_odds = log_odds.back();
        best.levels = path.levels;
      }
    }
    take(best.levels);
    best.limit = mixture(limits, log_odds);
    return best;
  }

 private:
  bool is_complete(const Path& path) const { return path.levels.size() == table_.size(); }
  Real origin(const Path& path) const { return table_[0][path.levels[0]].value; }

  /// The corrections to a gap grow with it, so the series describes it in this unit.
  double unit(const Path& path) const { return std::max(1.0, static_cast<double>(origin(path))); }

  /// What the series would see if the path went on to this level.
  double step_to(const Path& path, int level) const {
    return static_cast<double>(table_[path.levels.size()][level].value - origin(path)) / unit(path);
  }

  std::vector<double> evidence(const Path& path) const {
    std::vector<double> logs(shapes_.size());
    for (std::size_t i = 0; i < shapes_.size(); ++i)
      logs[i] = shapes_[i].log_evidence(path.beliefs[i]) - std::log(shapes_.size());
    return logs;
  }

  Estimate limit_of(const Path& path) const {
    std::vector<Estimate> limits(shapes_.size());
    for (std::size_t i = 0; i < shapes_.size(); ++i) limits[i] = shapes_[i].limit(path.beliefs[i]);
    const Estimate limit = mixture(limits, evidence(path));
    return {origin(path) + limit.value * unit(path), limit.deviation * unit(path), limit.terms};
  }

  /// The free levels of the next size, from the nearest to where the path is heading.
  std::vector<int> free_levels(const Path& path) const {
    const std::vector<bool>& taken = taken_[path.levels.size()];
    const int shape = path.likeliest_shape;
    const double heading = shapes_[shape].predict(path.beliefs[shape]);
    std::vector<int> levels;
    for (int level = 0; level < std::ssize(taken); ++level) {
      if (!taken[level]) levels.push_back(level);
    }
    std::ranges::stable_sort(levels, {},
                             [&](int level) { return std::abs(step_to(path, level) - heading); });
    return levels;
  }

  Path with_level(Path path, int level, std::span<const int> free) const {
    // Where many other levels are free, it means little that one lies near the prediction.
    constexpr double kWindow = 0.5;
    const double step = step_to(path, level);
    const auto neighbours = std::ranges::count_if(free, [&](int other) {
      return other != level && std::abs(step_to(path, other) - step) * unit(path) < kWindow / 2;
    });
    path.log_chance += std::log((static_cast<double>(neighbours) + 0.5) / kWindow * unit(path));
    for (std::size_t i = 0; i < shapes_.size(); ++i) shapes_[i].observe(path.beliefs[i], step);
    path.levels.push_back(level);
    const std::vector<double> logs = evidence(path);
    path.log_odds = log_sum(logs) - path.log_chance;
    path.likeliest_shape = static_cast<int>(std::ranges::max_element(logs) - logs.begin());
    return path;
  }

  /// The likeliest continuations by one size.
  std::vector<Path> extended(const std::vector<Path>& paths, double best_odds) const {
    std::vector<Path> longer;
    for (const Path& path : paths) {
      if (is_complete(path)) break;
      const std::vector<int> free = free_levels(path);
      const std::size_t choices = path.levels.size() < 3 ? 10 : 4;  // early predictions are poor
      for (const int level : std::span(free).first(std::min(choices, free.size())))
        longer.push_back(with_level(path, level, free));
    }
    std::erase_if(longer, [](const Path& path) { return !std::isfinite(path.log_odds); });
    std::ranges::stable_sort(longer, std::greater{}, &Path::log_odds);
    longer.resize(std::min(longer.size(), kBeam));
    if (!longer.empty()) best_odds = std::max(best_odds, longer[0].log_odds);
    std::erase_if(longer, [&](const Path& path) { return path.log_odds < best_odds - kHopeless; });
    return longer;
  }

  LevelTable table_;
  std::vector<std::vector<bool>> taken_;
  std::vector<RandomSeries> shapes_;
};

/// The excited levels above the ground state, which carries the corrections that all levels
/// share. From the largest size downwards.
LevelTable gaps_of(const LevelTable& table, std::size_t most_sizes) {
  LevelTable gaps;
  for (auto size = table.rbegin(); size != table.rend() && gaps.size() < most_sizes; ++size) {
    if (size->size() < 2) break;
    gaps.emplace_back(size->begin() + 1, size->end());
    for (Sample& gap : gaps.back()) {
      gap.value -= size->front().value;
      gap.noise += size->front().noise;
    }
  }
  return gaps;
}

/// Each gap over the one of its size that `path` names.
LevelTable ratios_to(LevelTable gaps, std::span<const int> path) {
  gaps.resize(path.size());
  for (std::size_t depth = 0; depth < gaps.size(); ++depth) {
    const Sample unit = gaps[depth][path[depth]];
    for (Sample& gap : gaps[depth]) {
      gap.value /= unit.value;
      gap.noise = static_cast<double>((gap.noise + gap.value * unit.noise) / unit.value);
    }
  }
  return gaps;
}

/// The way of a level that its engine has labelled, for as far down as every size has it.
Track labelled_track(const LevelTable& gaps, int label, Corrections corrections) {
  Track track;
  for (const std::vector<Sample>& size : gaps) {
    const auto own = std::ranges::find(size, label, &Sample::label);
    if (own == size.end()) break;
    track.gaps.insert(track.gaps.begin(), *own);
  }
  // The corrections to a gap grow with it, so the series describes it in this unit.
  const double unit = std::max(1.0, static_cast<double>(track.gaps.back().value));
  std::vector<Sample> scaled = track.gaps;
  for (Sample& gap : scaled) gap = {gap.nodes, gap.value / unit, gap.noise / unit};
  const Estimate limit = scaled.size() > 1 ? estimate_limit(scaled, corrections) : Estimate{1, 1};
  track.limit = {limit.value * unit, limit.deviation * unit, limit.terms};
  return track;
}

}  // namespace

std::vector<Track> follow_levels(const LevelTable& table, Corrections corrections) {
  const LevelTable gaps = gaps_of(table, is_labelled(table) ? RandomSeries::kMostSizes : kDeepest);
  if (gaps.empty()) return {};
  if (is_labelled(table)) {
    std::vector<Track> tracks(gaps[0].size());
    std::ranges::transform(gaps[0], tracks.begin(), [&](const Sample& gap) {
      return labelled_track(gaps, *gap.label, corrections);
    });
    return tracks;
  }
  const auto track_of = [&](const Followed& followed) {
    Track track{{}, followed.limit};
    for (std::size_t depth = followed.levels.size(); depth-- > 0;)
      track.gaps.push_back(gaps[depth][followed.levels[depth]]);
    return track;
  };
  Tracker tracker(gaps, corrections);
  const Followed first = tracker.follow(0);
  std::vector<Track> tracks{track_of(first)};

  // The term 1/N only shifts the length of the chain, and so scales all gaps alike. Their ratios
  // to the first are free of it, and far easier to follow, unless that gap is closing.
  const bool by_ratio =
      std::ranges::all_of(tracks[0].gaps, [](const Sample& gap) { return gap.value > 0.01; });
  const Estimate unit = by_ratio ? first.limit : Estimate{1};
  if (by_ratio) {
    corrections.has_first_order = false;
    tracker = Tracker(ratios_to(gaps, first.levels), corrections);
    tracker.take(first.levels);
  }
  // Low levels are few and far apart, so they choose first.
  for (int level = 1; level < std::ssize(gaps[0]); ++level) {
    Estimate& limit = tracks.emplace_back(track_of(tracker.follow(level))).limit;
    limit.deviation =
        static_cast<double>(std::hypot(limit.deviation * unit.value, limit.value * unit.deviation));
    limit.value *= unit.value;
  }
  return tracks;
}

}  // namespace robin
