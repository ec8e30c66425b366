// robin-instructions N float|double LIMIT RATIO < LISTING: what one GPU step issues for each state.
// The machine code gives the length of each loop, and the real plan how often warps pass through
// it.
#include <fmt/format.h>

#include <iostream>

#include "bench/instructions/machine_code.hpp"
#include "engine/operators.hpp"
#include "kernels/cuda/tiling.hpp"
#include "model/terms.hpp"

namespace robin::bench {
namespace {

using gpu::kWarp;

/// A warp runs a loop for as long as any of its threads does.
template <class Trips>
double warp_trips(int threads, Trips trips_of) {
  double total = 0;
  for (int first = 0; first < threads; first += kWarp) {
    int most = 0;
    for (int t = first; t < std::min(threads, first + kWarp); ++t)
      most = std::max(most, trips_of(t));
    total += most;
  }
  return total;
}

/// How many images each column has in a map in layers.
std::vector<int> images_in(const BlockedPlan& plan, int map, int layers, int columns) {
  std::vector<int> images(columns);
  for (int entry = 0; entry < layers * columns; ++entry)
    images[entry % columns] += plan.column_maps[map + entry] != kNoColumn ? 1 : 0;
  return images;
}

LoopCounts passes_of_warps(const BlockedPlan& plan, const LiveTerms& terms,
                           const gpu::Tiling& tiling) {
  LoopCounts passes;
  std::vector<int> slots;
  std::vector<std::vector<int>> layers;  // of each coupling
  for (const gpu::Tile& tile : tiling.tiles) {
    const Block& block = plan.blocks[tile.block];
    const int columns = block.columns;
    if (tile.first_row == 0) {
      slots = images_in(plan, block.in_row.neighbours, block.in_row.neighbour_slots, columns);
      layers.clear();
      for (const BlockCoupling& coupling : plan.couplings_of(block))
        layers.push_back(images_in(plan, coupling.column_map,
                                   coupling.column_map == kIdentityMap ? 0 : coupling.column_layers,
                                   columns));
    }
    const int items = tile.groups * columns;
    const auto live = std::span(terms.lists).subspan(tile.first_list, tile.groups);
    passes[""] += divide_up(tiling.threads, kWarp);
    passes["stage"] += divide_up(tile.staged * items, kWarp);
    passes["group"] += tile.groups;
    for (const LiveList list : live) passes["term"] += divide_up<int>(list.all, kWarp);
    passes["item"] += divide_up(items, kWarp);
    const double in_rows = warp_trips(items, [&](int item) { return slots[item % columns]; });
    passes["slot"] += tile.staged * in_rows;
    passes["slot in place"] += (1 - tile.staged) * (in_rows + divide_up(items, kWarp));
    passes["pair"] += warp_trips(items, [&](int item) { return live[item / columns].plain / 2; });
    passes["mapped"] += warp_trips(
        items, [&](int item) { return live[item / columns].all - live[item / columns].plain; });
    for (int term = 0; term < tile.longest_list; ++term) {
      const auto has_term = [&](LiveList list) { return list.plain + term < list.all; };
      if (std::ranges::none_of(live, has_term)) break;
      passes["layer"] += warp_trips(items, [&](int item) {
        const LiveList list = live[item / columns];
        if (!has_term(list)) return 0;
        return layers[terms.numbers[tile.first_term + list.first + list.plain + term]]
                     [item % columns];
      });
    }
  }
  return passes;
}

/// Prints the count of each loop, and returns their sum.
double report(int nodes, bool in_floats, VectorSide side, const LoopCounts& lengths) {
  const LinkTerms terms = hamiltonian_terms(Chain({times_pi(0.6L), 3, 1}), nodes);
  const BlockedPlan plan = plan_for(side, terms, link_layout(terms, gpu::kBestColumns), 1);
  const LiveTerms live = live_terms(plan, 1);
  const gpu::Tiling tiling =
      in_floats ? gpu::make_tiling<float>(plan, live) : gpu::make_tiling<double>(plan, live);
  const LoopCounts passes = passes_of_warps(plan, live, tiling);
  if (!std::ranges::equal(lengths, passes, [](auto& a, auto& b) { return a.first == b.first; }))
    throw Error("the kernel's loops are not those that bench/instructions/main.cpp counts");

  fmt::print("N = {}, a {} plan in {}, {} threads to a block\n{:14}{:>14}{:>16}{:>16}\n", nodes,
             name_of(side), in_floats ? "floats" : "doubles", tiling.threads, "loop",
             "instructions", "passes a state", "for each state");
  double total = 0;
  for (const auto& [name, length] : lengths) {
    // An instruction takes the whole warp's slot, whether its threads all work or not.
    const double each = passes.at(name) * kWarp / static_cast<double>(plan.size);
    fmt::print("{:14}{:14.0f}{:16.3f}{:16.1f}\n", name.empty() ? "outside" : name, length, each,
               length * each);
    total += length * each;
  }
  fmt::print("{:14}{:46.0f}\n", "total", total);
  const std::size_t bytes = std::span(tiling.tiles).size_bytes() +
                            std::span(live.lists).size_bytes() +
                            std::span(live.numbers).size_bytes();
  fmt::print("The tiles and their lists hold {:.2f} bytes a state.\n",
             static_cast<double>(bytes) / static_cast<double>(plan.size));
  return total;
}

/// Returns whether both plans are within their limits.
bool count(int nodes, bool in_floats, double most_of_left, double most_right_over_left) {
  const LoopCounts lengths =
      instructions_in_loops(std::cin, in_floats ? "step_kernelIf" : "step_kernelId");
  const double left = report(nodes, in_floats, VectorSide::kLeft, lengths);
  const double right = report(nodes, in_floats, VectorSide::kRight, lengths);
  fmt::print("The right plan takes {:.2f} times as many as the left one.\n\n", right / left);
  return left <= most_of_left && right <= most_right_over_left * left;
}

}  // namespace
}  // namespace robin::bench

int main(int argc, char** argv) try {
  if (argc != 5) throw robin::InvalidInput("run scripts/count-instructions, which calls this");
  if (!robin::bench::count(std::stoi(argv[1]), argv[2] == std::string("float"), std::stod(argv[3]),
                           std::stod(argv[4])))
    throw robin::Error("That is more than the limit.");
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
