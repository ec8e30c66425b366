#include "bethe/ladder.hpp"

#include <atomic>
#include <thread>

#include "kernels/cpu/host_limits.hpp"
#include "kernels/parallel.hpp"
#include "model/notices.hpp"

namespace robin {
namespace {

/// So that no thread waits long for the last task of a round.
constexpr Index kTasksPerThread = 4;

/// Only the calling thread reports progress and hears of a stop, and it tells the others.
void run_side_by_side(std::span<const GradeSearch::Task> tasks, const Options& options) {
  const auto caller = std::this_thread::get_id();
  std::atomic<bool> is_stopped = false;
  std::atomic<int> done = 0;
  const Poll poll = [&] {
    if (std::this_thread::get_id() == caller) {
      is_stopped = options.cancelled && options.cancelled();
      options.progress(done / static_cast<double>(tasks.size()));
    }
    if (is_stopped) throw Cancelled("the job was stopped");
  };
  for_each_in_parallel(std::ssize(tasks), cpu::threads_or_default(options.threads), [&](Index t) {
    tasks[t](poll);
    ++done;
  });
}

}  // namespace

void Ladder::want(int levels) {
  levels_ = levels;
  for (const auto& [nodes, search] : searches_) search->want(levels);
}

int Ladder::rung_below(int nodes) const {
  int rung = boundary_->smallest_size(parity_of(nodes));
  while (is_well_below(next_rung(rung), nodes)) rung = next_rung(rung);
  return rung < nodes && boundary_->bethe_chain(rung).roots >= fewest_roots_ ? rung : 0;
}

bool Ladder::is_finished(int nodes) const {
  return nodes == 0 || (searches_.contains(nodes) && searches_.at(nodes)->is_finished());
}

GradeSearch& Ladder::search_at(int nodes) {
  if (!searches_.contains(nodes)) {
    const int rung = rung_below(nodes);
    searches_[nodes] = std::make_shared<GradeSearch>(boundary_->bethe_chain(nodes), levels_,
                                                     rung > 0 ? searches_.at(rung).get() : nullptr);
  }
  return *searches_.at(nodes);
}

void Ladder::finish(int nodes, std::span<const int> ahead, const Options& options) {
  const int threads = cpu::threads_or_default(options.threads);
  while (!is_finished(nodes)) {
    std::vector<GradeSearch*> round{&search_at(nodes)};
    std::vector<GradeSearch::Task> tasks = round[0]->tasks();
    for (const int other : ahead) {
      if (threads == 1 || std::ssize(tasks) >= kTasksPerThread * threads) break;
      if (other == nodes || is_finished(other) || !is_finished(rung_below(other))) continue;
      std::ranges::move(round.emplace_back(&search_at(other))->tasks(), std::back_inserter(tasks));
    }
    run_side_by_side(tasks, options);
    for (GradeSearch* search : round) search->review([&] { throw_if_cancelled(options); });
  }
  if (options.trace) options.trace(searches_.at(nodes)->summary());
}

const GradeSearch& Ladder::climb_to(int nodes, std::span<const int> ahead, const Options& options) {
  std::vector<int> way{nodes};
  while (!is_finished(rung_below(way.back()))) way.push_back(rung_below(way.back()));
  double reached = 0;
  for (auto rung = way.rbegin(); rung != way.rend(); ++rung) {
    Options part = options;
    // The work up to a rung goes as its square or more.
    part.progress = [&, from = reached, to = std::pow(1.0 * *rung / nodes, 2)](double fraction) {
      reached = std::max(reached, std::lerp(from, to, fraction));
      if (options.progress) options.progress(reached);
    };
    finish(*rung, ahead, part);
  }
  return *searches_.at(nodes);
}

}  // namespace robin
