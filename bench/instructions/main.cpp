// robin-instructions N float|double < LISTING: what one GPU step issues for each state. The machine
// code gives the length of each loop, and the real plan how often warps pass through it.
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

/// Including the one that finds no more.
std::vector<int> slots_visited(const BlockedPlan& plan, const Block& block) {
  std::vector<int> visited(block.columns);
  for (int column = 0; column < block.columns; ++column) {
    const Column* next = &plan.column_maps[block.in_row.neighbours + column];
    for (; visited[column] < block.in_row.neighbour_slots; next += block.columns) {
      ++visited[column];
      if (*next == kNoColumn) break;
    }
  }
  return visited;
}

LoopCounts passes_of_warps(const BlockedPlan& plan, const LiveTerms& terms,
                           const gpu::Tiling& tiling) {
  LoopCounts passes;
  std::vector<int> slots;
  for (const gpu::Tile& tile : tiling.tiles) {
    const Block& block = plan.blocks[tile.block];
    if (tile.first_row == 0) slots = slots_visited(plan, block);
    const int columns = block.columns;
    const int items = tile.groups * columns;
    const auto live = std::span(terms.lists).subspan(tile.first_list, tile.groups);
    passes[""] += divide_up(tiling.threads, kWarp);
    passes["stage"] += divide_up(tile.staged * items, kWarp);
    passes["group"] += tile.groups;
    for (const LiveList list : live) passes["term"] += divide_up<int>(list.all, kWarp);
    passes["item"] += divide_up(items, kWarp);
    const double in_rows = warp_trips(items, [&](int item) { return slots[item % columns]; });
    passes["slot"] += tile.staged * in_rows;
    passes["slot in place"] += (1 - tile.staged) * in_rows;
    passes["pair"] += warp_trips(items, [&](int item) { return live[item / columns].plain / 2; });
    passes["mapped"] += warp_trips(
        items, [&](int item) { return live[item / columns].all - live[item / columns].plain; });
  }
  return passes;
}

void report(int nodes, bool in_floats) {
  const LoopCounts lengths =
      instructions_in_loops(std::cin, in_floats ? "step_kernelIf" : "step_kernelId");
  const LinkTerms terms = hamiltonian_terms(Chain({times_pi(0.6L), 3, 1}), nodes);
  const BlockedPlan plan = link_plan(terms, link_layout(terms, gpu::kBestColumns));
  const LiveTerms live = live_terms(plan, 1);
  const gpu::Tiling tiling =
      in_floats ? gpu::make_tiling<float>(plan, live) : gpu::make_tiling<double>(plan, live);
  const LoopCounts passes = passes_of_warps(plan, live, tiling);
  if (!std::ranges::equal(lengths, passes, [](auto& a, auto& b) { return a.first == b.first; }))
    throw Error("the kernel's loops are not those that bench/instructions/main.cpp counts");

  fmt::print("N = {} in {}, {} threads to a block\n{:14}{:>14}{:>16}{:>16}\n", nodes,
             in_floats ? "floats" : "doubles", tiling.threads, "loop", "instructions",
             "passes a state", "for each state");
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
}

}  // namespace
}  // namespace robin::bench

int main(int argc, char** argv) try {
  if (argc != 3) throw robin::InvalidInput("run scripts/count-instructions, which calls this");
  robin::bench::report(std::stoi(argv[1]), argv[2] == std::string("float"));
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
