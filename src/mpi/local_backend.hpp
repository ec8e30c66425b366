// The back end of one rank, in one precision.
#pragma once

#include "kernels/backend.hpp"

namespace robin::mpi {

struct LocalBackend {
  Backend& backend;
  bool floats;

  Index scalar_bytes() const { return floats ? sizeof(float) : sizeof(double); }
  Index stride(Index size) const {
    return floats ? stride_for<float>(size) : stride_for<double>(size);
  }
  /// Clears the padding after a vector, wherever the next one starts.
  void pad(Vector v) const { backend.reuse({v.data, v.size, stride(v.size), 1}, v.size); }
};

}  // namespace robin::mpi
