#include "engine/traffic.hpp"

#include <fmt/format.h>

#include "engine/operators.hpp"
#include "engine/transfer.hpp"
#include "kernels/cpu/host_limits.hpp"
#include "kernels/ranks/parcels.hpp"

namespace robin {
namespace {

/// `nodes` are those on which the operator works.
RankLoad count_load(const Boundary& boundary, int nodes, const Capacity& capacity,
                    const std::function<void(Traffic&)>& count) {
  const Index size = *boundary.dimension(nodes);
  const Division division = capacity.division();
  const double tables = whole_table_bytes(boundary, nodes, capacity);
  if (const auto free = static_cast<double>(cpu::available_memory()); tables > free) {
    throw OutOfMemory("N",
                      fmt::format("counting the traffic takes the operator's tables of {}, as each "
                                  "rank would, but {} is available here",
                                  bytes_text(tables), bytes_text(free)),
                      "take a smaller N");
  }
  Traffic traffic(division.ranks);
  if (division.divides(size)) count(traffic);
  const auto bytes = [](Index elements) { return 8 * static_cast<double>(elements); };
  return {bytes(division.share_of(size)), buffer_bytes(division, size),
          bytes(std::ranges::max(traffic.received)), bytes(std::ranges::max(traffic.sent))};
}

}  // namespace

RankLoad hamiltonian_load(const Chain& chain, int nodes, Engine engine, VectorSide side,
                          const Capacity& capacity) {
  return count_load(chain.boundary(), nodes, capacity, [&](Traffic& traffic) {
    traffic.add(rules_of(engine, chain.boundary()).plan(chain, nodes, side, capacity),
                capacity.division(), 1);
  });
}

RankLoad transfer_load(const Chain& chain, int nodes, const Capacity& capacity) {
  return count_load(chain.boundary(), nodes + 2, capacity, [&](Traffic& traffic) {
    for (const TransferFactor& factor : transfer_factors(chain, nodes, capacity))
      traffic.add(factor.plan().plan, capacity.division(), factor.uses);
  });
}

}  // namespace robin
