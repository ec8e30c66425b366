#include "engine/engines.hpp"

#include <fmt/format.h>

#include <map>

#include "engine/level_difference.hpp"
#include "engine/solve.hpp"
#include "model/parameters.hpp"

namespace robin {
namespace {

/// By then, over nine in ten of the levels that were found have cancelled.
constexpr int kMostTries = 6;
/// Levels are matched by their energies, which a looser tolerance would blur.
constexpr double kLoosestTolerance = 1e-10;
/// Of what is left of a part's progress, since it is not known how many more solves will follow.
constexpr double kShareOfOneSolve = 0.6;

/// How many levels of the whole sector may cancel, in this try.
int spare_levels(int wanted, int attempt) {
  constexpr int kAbsurd = 1 << 24;  // and still far from an overflow
  return (2 + std::min(wanted, kAbsurd) / 2) * ((1 << attempt) - 1);
}

int with_spare(int wanted, int spare) {
  return static_cast<int>(std::min<Index>(Index{wanted} + spare, std::numeric_limits<int>::max()));
}

std::vector<RobinPart> parts_with_states(const Boundary& boundary, int nodes) {
  std::vector<RobinPart> parts = boundary.robin_parts();
  std::erase_if(parts,
                [&](const RobinPart& part) { return !boundary_of(part.whole)->has_states(nodes); });
  for (RobinPart& part : parts) {
    if (!boundary_of(*part.removed)->has_states(nodes)) part.removed.reset();
  }
  return parts;
}

/// A Robin sector with one number of levels, as it is solved at each size of a job.
struct PartSeries {
  Chain chain;
  std::shared_ptr<SequenceState> sequence_state = std::make_shared<SequenceState>();
};
using AllSeries = std::map<std::pair<std::string, int>, PartSeries>;

class SolveByParts {
 public:
  explicit SolveByParts(const Solve& solve)
      : solve_(solve),
        checkpoint_(solve.request.checkpoint),
        sequence_state_(solve.request.sequence_state ? solve.request.sequence_state
                                                     : std::make_shared<SequenceState>()) {
    if (!sequence_state_->state.has_value()) sequence_state_->state = AllSeries();
    if (checkpoint_ != nullptr && !checkpoint_->finished().numbers.empty())
      Archive(checkpoint_->finished().numbers)(finished_);
  }

  Eigenvalues run() {
    const Boundary& boundary = solve_.chain.boundary();
    const std::vector<RobinPart> parts = parts_with_states(boundary, solve_.nodes);
    const auto count = static_cast<int>(parts.size());
    Eigenvalues all;
    for (int part = 0; part < count; ++part) {
      progress_ = {1.0 * part / count, (part + 1.0) / count};
      for (Eigenvalue& level : levels_of(parts[part])) {
        if (level.label && part > 0) level.label->push_back(-part);
        all.levels.push_back(std::move(level));
      }
    }
    std::ranges::stable_sort(all.levels, {}, &Eigenvalue::real);
    if (solve_.options.levels == 1 || !all.levels[0].label)
      all.levels.resize(boundary.levels_at(solve_.nodes, solve_.options.levels));
    for (const Eigenvalues& one : finished_) {
      all.steps += one.steps;
      all.float_steps += one.float_steps;
      all.ill_conditioned |= one.ill_conditioned;
      for (Eigenvalue& level : all.levels) level.converged &= one.converged();
    }
    return all;
  }

 private:
  /// At least the wanted number, or all that the part has.
  std::vector<Eigenvalue> levels_of(const RobinPart& part) {
    // In a sequence, the labels of the largest size are looked up at the smaller ones, where they
    // may stand higher.
    const int asked = solve_.options.levels;
    const bool is_followed =
        asked > 1 && solve_.request.sequence_state && row_of(solve_.options.engine).labels_levels;
    const int wanted = with_spare(asked, is_followed ? 2 + asked / 3 : 0);
    if (!part.removed) return lowest(part.whole, wanted).levels;
    for (int attempt = 0; attempt < kMostTries; ++attempt) {
      const int spare = spare_levels(wanted, attempt);
      const LowestLevels whole = lowest(part.whole, with_spare(wanted, spare));
      const LowestLevels removed =
          lowest(*part.removed, whole.is_all ? static_cast<int>(whole.levels.size()) : 1 + spare);
      if (!std::ranges::all_of(finished_, &Eigenvalues::converged)) return whole.levels;
      const auto levels = difference_of(whole, removed);
      if (!levels) refuse("a level of the smaller one is missing from the larger");
      if (whole.is_all || std::ssize(*levels) >= wanted) return *levels;
    }
    refuse("nearly all their low levels cancel");
  }

  /// The solves come in the same order in every run, so a checkpoint lists the finished ones.
  LowestLevels lowest(const Sector& sector, int levels) {
    auto& all = std::any_cast<AllSeries&>(sequence_state_->state);
    const PartSeries& series =
        all.try_emplace({model_key(sector), levels}, PartSeries{Chain(sector)}).first->second;
    const Interval share{progress_.low, progress_.low + kShareOfOneSolve * progress_.width()};
    progress_.low = share.high;
    if (next_ == finished_.size()) {
      finished_.push_back(solve_sector(series, levels, share));
      save_finished();
    }
    const Boundary& boundary = series.chain.boundary();
    std::vector<Eigenvalue> found = finished_[next_++].levels;
    found.resize(boundary.levels_at(solve_.nodes, levels));  // any further ones may skip some
    return {found, boundary.dimension(solve_.nodes) == std::ssize(found)};
  }

  Eigenvalues solve_sector(const PartSeries& series, int levels, Interval share) const {
    Options options = traced_as(
        fmt::format("Robin sector with d = {}", series.chain.sector().defects), solve_.options);
    options.levels = levels;
    options.tolerance = std::min(options.tolerance, kLoosestTolerance);
    options.progress = [&](double fraction) {
      if (solve_.options.progress) solve_.options.progress(share.low + fraction * share.width());
    };
    return solve(series.chain, solve_.nodes, options, solve_.backend,
                 {.checkpoint = checkpoint_, .sequence_state = series.sequence_state});
  }

  void save_finished() {
    if (checkpoint_ == nullptr) return;
    Archive archive;
    archive(finished_);
    checkpoint_->begin_search(archive.numbers(), solve_.backend, {});
  }

  [[noreturn]] void refuse(const char* reason) const {
    throw EngineRefusal(
        "engine",
        fmt::format("the {} engine takes the difference of two Robin sectors, but at N = {} {}",
                    name_of(solve_.options.engine), solve_.nodes, reason),
        "use " + engines_where(&EngineRow::has_link_states));
  }

  const Solve& solve_;
  Checkpoint* checkpoint_;
  std::shared_ptr<SequenceState> sequence_state_;
  std::vector<Eigenvalues> finished_;
  std::size_t next_ = 0;  // among those
  Interval progress_;     // what is left of the present part's
};

class EngineByParts final : public EngineRules {
 public:
  explicit EngineByParts(const EngineRow& row) : row_(row), plain_(row.rules()) {}

  void check_size(const Boundary& boundary, int nodes) const override {
    plain_.check_size(boundary, nodes);
  }
  void check_levels(const Boundary& boundary, int nodes, int levels) const override {
    for (const RobinPart& part : parts_with_states(boundary, nodes))
      plain_.check_levels(*boundary_of(part.whole), nodes, levels);
  }

  /// The vectors of the Robin sectors are longer than those on link states.
  const char* offer(Trouble trouble) const override {
    return trouble == Trouble::kTooLittleMemory && row_.uses_backend ? nullptr
                                                                     : plain_.offer(trouble);
  }

  std::vector<int> sequence(const Boundary& boundary, Parity parity, int max_nodes,
                            int levels) const override {
    return plain_.sequence(*boundary_of(boundary.robin_parts()[0].whole), parity, max_nodes,
                           levels);
  }

  /// A ground state usually takes one try, and several levels two. Each sector's solve makes a
  /// forecast of its own.
  Demand demand(const Boundary& boundary, int nodes, const Options& options,
                const Capacity& capacity) const override {
    std::vector<Demand> all;
    const auto add = [&](const Sector& sector, int levels) {
      Options own = options;
      own.levels = levels;
      all.push_back(plain_.demand(*boundary_of(sector), nodes, own, capacity));
    };
    for (const RobinPart& part : parts_with_states(boundary, nodes)) {
      for (int attempt = 0; attempt < (options.levels == 1 ? 1 : 2); ++attempt) {
        const int spare = spare_levels(options.levels, attempt);
        add(part.whole, with_spare(options.levels, spare));
        if (part.removed) add(*part.removed, 1 + spare);
      }
    }
    Demand largest =
        std::ranges::max(all, {}, [](const Demand& one) { return one.bytes(one.room.best); });
    largest.seconds = 0;
    for (const Demand& one : all) largest.seconds += one.seconds;
    return largest;
  }

  BlockedPlan plan(const Chain& chain, int nodes, VectorSide side,
                   const Capacity& capacity) const override {
    return plain_.plan(Chain(chain.boundary().robin_parts()[0].whole), nodes, side, capacity);
  }

  Eigenvalues solve(const Solve& solve) const override { return SolveByParts(solve).run(); }

 private:
  const EngineRow& row_;
  const EngineRules& plain_;
};

}  // namespace

const EngineRules& by_robin_parts(Engine engine) {
  static const auto all = [] {
    std::map<Engine, EngineByParts> engines;
    for (const EngineRow& row : engine_table()) engines.emplace(row.id, row);
    return engines;
  }();
  return all.at(engine);
}

}  // namespace robin
