// The forecast of memory and time that comes before any allocation.
#pragma once

#include "kernels/backend.hpp"
#include "model/chain.hpp"
#include "solver/arnoldi.hpp"

namespace robin {

/// What the process takes before any solve.
inline constexpr double kProgramBytes = 9 << 20;

struct Forecast {
  int vectors = 0;
  double bytes = 0;    // at the peak, in each process
  double seconds = 0;  // on one processor core; good to a factor of two or three
};

/// What a solve at one size would take.
struct Demand {
  Room room;
  double vector_bytes;
  double other_bytes;
  double seconds;
  Index basis = 0;  // the small matrices of an iteration count as at least this large

  double bytes(Index vectors) const {
    constexpr double kSmallMatrices = 7;
    const auto side = static_cast<double>(std::max(basis, vectors));
    return other_bytes + static_cast<double>(vectors) * vector_bytes +
           kSmallMatrices * 8 * side * side;
  }
  /// For arrays that stay on the host. Beside a GPU, throws OutOfMemory if they do not fit there.
  void add_host_bytes(double more, const Capacity& capacity);
};

/// The vectors, tables and small matrices of an iteration, without the time of its steps. `share`
/// is what one process keeps of a vector.
Demand krylov_demand(Room room, Index share, double table_bytes);

/// What a process needs to exchange rows of vectors of this size: its buffers, and then those
/// with MPI's own memory. Both are 0 if it works alone.
double buffer_bytes(Division division, Index size);
double exchange_bytes(Division division, Index size);

/// The bytes that a job may use: what is free, or `max_memory` if that is set and less.
double memory_allowed(const Options& options, const Capacity& capacity);

/// Takes as many vectors as are useful and fit. If too few fit, throws OutOfMemory, naming the
/// largest size of this parity that does, and then the `other_ways`.
Forecast fit_in_memory(const std::function<Demand(int)>& demand_at, const Boundary& boundary,
                       int nodes, double allowed, const Message& other_ways = {});

}  // namespace robin
