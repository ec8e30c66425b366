#include "bench/estimates.hpp"

#include <fmt/format.h>

#include "bench/cache_model.hpp"
#include "engine/engines.hpp"
#include "engine/operators.hpp"
#include "kernels/cpu/host_limits.hpp"
#include "kernels/cuda/tiling.hpp"
#include "model/terms.hpp"

namespace robin::bench {
namespace {

/// Nominal figures, at the boost clock.
struct Card {
  const char* name;
  int multiprocessors;
  double gigahertz;
  int doubles_in_cycle;  // operations of one multiprocessor
  Index cache_megabytes;
  double gigabytes_in_second;
};

constexpr std::array kCards{Card{"T4", 40, 1.59, 2, 4, 320}, Card{"A100", 108, 1.41, 32, 40, 2039},
                            Card{"RTX 4090", 128, 2.52, 2, 72, 1008},
                            Card{"H100 SXM", 132, 1.98, 64, 50, 3350},
                            Card{"B200", 148, 1.97, 64, 126, 7700}};

/// A multiprocessor issues an instruction for so many threads in a cycle.
constexpr double kThreadsInCycle = 128;
// For each state at N = 32, from scripts/count-instructions. Both grow about as N.
constexpr double kInstructions = 248;
constexpr double kOperations = 40;
constexpr double kCountedNodes = 32;

}  // namespace

front::TextTable estimated_limits(const Chain& chain, int nodes) {
  constexpr double kBytesOfTheModel = 1.5;       // for each state
  constexpr Index kMostStates = Index{1} << 34;  // whose lines still have numbers of 32 bits
  require_words(chain.boundary(), nodes, {});
  const Index states = *chain.boundary().dimension(nodes);
  if (states > kMostStates ||
      kBytesOfTheModel * static_cast<double>(states) > static_cast<double>(cpu::available_memory()))
    throw OutOfMemory("N", fmt::format("the model of the cache does not fit at N = {}", nodes),
                      "take a smaller N");
  const LinkTerms terms = hamiltonian_terms(chain, nodes);
  const BlockedPlan plan = link_plan(terms, link_layout(terms, gpu::kBestColumns));
  front::TextTable table{
      {"GPU", "precision", "bytes a state", "memory", "issue", "arithmetic", "at most"}, "llrrrrr"};
  for (const Card& card : kCards) {
    for (const int bytes : {8, 4}) {
      const double moved = bytes_through_cache(plan, {card.cache_megabytes << 20, bytes});
      const double cycles = card.multiprocessors * card.gigahertz * kCountedNodes / nodes;
      const double memory = card.gigabytes_in_second / moved;
      const double issue = cycles * kThreadsInCycle / kInstructions;
      const double arithmetic =
          bytes == 8 ? cycles * card.doubles_in_cycle / kOperations : HUGE_VAL;
      const auto text = [](double value) {
        return std::isfinite(value) ? fmt::format("{:.1f}", value) : "";
      };
      table.rows.push_back({card.name, bytes == 8 ? "doubles" : "floats", text(moved), text(memory),
                            text(issue), text(arithmetic),
                            text(std::min({memory, issue, arithmetic}))});
    }
  }
  return table;
}

}  // namespace robin::bench
