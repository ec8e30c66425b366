#include <fmt/format.h>

#include "bench/measure.hpp"
#include "engine/operators.hpp"

namespace robin::bench {
namespace {

struct Trial {
  int cut;
  std::string shape_name;  // empty for the usual shape
  TileShape shape{};
};

/// The most telling first, in case the time runs out.
std::vector<Trial> trials_for(const WordSet& words, int usual, bool is_wide) {
  constexpr int kLargeTile = 45 << 10;  // near the most that a block gets without opting in
  std::vector<Trial> trials{
      {usual, ""},
      {usual, "45 KiB", {.shared_bytes = kLargeTile}},
      {usual, "eager", {.is_eager = true}},
      {usual, "eager, 45 KiB", {.shared_bytes = kLargeTile, .is_eager = true}}};
  if (!is_wide) return trials;
  const std::vector<Trial> at_usual_cut = trials;
  constexpr int kUsualItems = TileShape{}.items;
  for (const int cut : {usual, usual + 1, usual - 1, usual + 2}) {
    if (cut < 0 || cut >= words.nodes || longest_link_row(words, cut) > kMaxColumns) continue;
    for (const Trial& trial : at_usual_cut) {
      if (cut != usual) trials.push_back({cut, trial.shape_name, trial.shape});
    }
    for (const int threads : {128, 192, 256, 320}) {
      for (const int items : {kUsualItems / 2, kUsualItems, 2 * kUsualItems})
        trials.push_back(
            {cut, fmt::format("{} threads, {} items", threads, items), {threads, items}});
    }
  }
  return trials;
}

}  // namespace

void measure_sweep(const Subject& subject, bool is_wide, const Keep& keep) {
  const WordSet words = subject.chain.boundary().words(subject.nodes);
  const int usual = link_cut(words, subject.backend.best_row_length());
  const auto floats = subject.backend.in_floats();
  std::exception_ptr wrong;
  for (const Trial& trial : trials_for(words, usual, is_wide)) {
    for (Backend* backend : {floats.get(), &subject.backend}) {
      const bool in_floats = backend == floats.get();
      const auto shaped = backend->with_shape(trial.shape);
      if ((!shaped && !trial.shape_name.empty()) || (trial.shape.is_eager && !in_floats)) continue;
      std::string name =
          fmt::format("{}{}: cut {}", kSweep, in_floats ? "floats" : "doubles", trial.cut);
      if (!trial.shape_name.empty()) name += ", " + trial.shape_name;
      if (trial.shape_name.empty() && trial.cut == usual) name += ", as usual";
      try {
        measure_link_step(
            {subject.chain, subject.nodes, subject.options, shaped ? *shaped : *backend}, name,
            trial.cut, in_floats, keep);
      } catch (const WrongResult&) {
        if (!wrong) wrong = std::current_exception();
      }
    }
  }
  if (wrong) std::rethrow_exception(wrong);
}

}  // namespace robin::bench
