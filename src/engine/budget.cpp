#include "engine/budget.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kernels/cpu/host_limits.hpp"

namespace robin {

void Demand::add_host_bytes(double more, const Capacity& capacity) {
  if (capacity.name() == "cpu") {
    other_bytes += more;
  } else if (const auto free = static_cast<double>(cpu::available_memory()); more > free) {
    throw OutOfMemory(
        "N", fmt::format("the host needs {} too, but has {}", bytes_text(more), bytes_text(free)),
        "take a smaller N");
  }
}

Demand krylov_demand(Room room, Index share, double table_bytes) {
  const auto basis = static_cast<double>(room.best);
  return {room, 8 * (static_cast<double>(share) + 64), kProgramBytes + table_bytes,
          2e-3 + 2e-8 * table_bytes + 2e-8 * basis * basis * basis, room.best};
}

double buffer_bytes(Division division, Index size) {
  if (!division.divides(size)) return 0;
  return 8.0 * kBuffers * static_cast<double>(stride_for<double>(division.buffer_for(size)));
}

double exchange_bytes(Division division, Index size) {
  constexpr double kMpiBytes = 12 << 20;
  return division.ranks > 1 ? kMpiBytes + buffer_bytes(division, size) : 0;
}

double memory_allowed(const Options& options, const Capacity& capacity) {
  const double free = 0.97 * static_cast<double>(capacity.free_memory());
  return options.max_memory > 0 ? std::min(static_cast<double>(options.max_memory), free) : free;
}

Forecast fit_in_memory(const std::function<Demand(int)>& demand_at, const Boundary& boundary,
                       int nodes, double allowed, const Message& other_ways) {
  const Demand demand = demand_at(nodes);
  if (demand.bytes(demand.room.least) <= allowed) {
    Index vectors = demand.room.best;
    while (demand.bytes(vectors) > allowed) --vectors;
    return {static_cast<int>(vectors), demand.bytes(vectors), demand.seconds};
  }
  Message remedy = "no size fits in that, so allow more with " + mention("max-memory");
  for (int smaller = nodes - 2; smaller >= boundary.smallest_size(parity_of(nodes)); smaller -= 2) {
    const Demand less = demand_at(smaller);
    if (less.bytes(less.room.least) > allowed) continue;
    remedy = fmt::format("N = {} would fit", smaller) + other_ways +
             "; robin-gpu-mpi divides a solve among its ranks";
    break;
  }
  throw OutOfMemory("N",
                    fmt::format("N = {} needs at least {} of memory, but {} is available", nodes,
                                bytes_text(demand.bytes(demand.room.least)), bytes_text(allowed)),
                    remedy);
}

}  // namespace robin
