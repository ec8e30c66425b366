#include <fmt/format.h>

#include "bench/measure.hpp"
#include "engine/operators.hpp"

namespace robin::bench {
namespace {

std::vector<int> cuts_near(const WordSet& words, int usual) {
  std::vector<int> cuts;
  for (int cut = std::max(0, usual - 1); cut <= usual + 2 && cut < words.nodes; ++cut) {
    if (longest_link_row(words, cut) <= kMaxColumns) cuts.push_back(cut);
  }
  return cuts;
}

/// Besides the usual one.
std::vector<TileShape> other_shapes() {
  constexpr int kUsualItems = TileShape{}.items;
  std::vector<TileShape> shapes;
  for (const int threads : {128, 192, 256, 320}) {
    for (const int items : {kUsualItems / 2, kUsualItems, 2 * kUsualItems})
      shapes.push_back({threads, items});
  }
  return shapes;
}

}  // namespace

std::vector<Measurement> measure_sweep(const Subject& subject) {
  const WordSet words = subject.chain.boundary().words(subject.nodes);
  const int usual = link_cut(words, subject.backend.best_row_length());
  const auto floats = subject.backend.in_floats();
  std::vector<Measurement> all;
  for (Backend* backend : {&subject.backend, floats.get()}) {
    const bool in_floats = backend == floats.get();
    for (const int cut : cuts_near(words, usual)) {
      const auto measure = [&](Backend& shaped, const std::string& shape) {
        const std::string name =
            fmt::format("{}{}: cut {}{}", kSweep, in_floats ? "floats" : "doubles", cut, shape);
        all.push_back(measure_link_step({subject.chain, subject.nodes, subject.options, shaped},
                                        name, cut, in_floats));
      };
      measure(*backend, cut == usual ? ", as usual" : "");
      for (const TileShape shape : other_shapes()) {
        if (const auto shaped = backend->with_shape(shape))
          measure(*shaped, fmt::format(", {} threads, {} items", shape.threads, shape.items));
      }
    }
  }
  return all;
}

}  // namespace robin::bench
