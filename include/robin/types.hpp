// What a job is made of: a sector and options.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

namespace robin {

/// A model with one Robin boundary condition. Angles are in radians.
struct Sector {
  double lambda = 0;           ///< the crossing parameter λ, in (0, π)
  int seam_width = 0;          ///< w
  int defects = 0;             ///< d = s − 1
  std::optional<double> xi{};  ///< the boundary field ξ; −λ/2 if absent
  std::optional<double> alpha{};  ///< fixes β₁/β₂; (λ + π)/2 if absent, where β₁ = β₂ = 1
};

/// The parity of the number of bulk nodes N.
enum class Parity { kEven, kOdd };

enum class Engine {
  kLink,   ///< Arnoldi on link states
  kSpin,   ///< Lanczos on the symmetric spin form, with error bounds
  kBethe,  ///< the Bethe ansatz: the ground state only, at large N
};

enum class Hardware { kAuto, kCpu, kCuda };

enum class Precision {
  kAuto,    ///< steps in floats where they serve; the tolerance and the errors are those of doubles
  kDouble,  ///< no floats at all
};

struct Options {
  int levels = 1;  ///< how many of the lowest, counted with multiplicity
  Engine engine = Engine::kLink;
  Hardware hardware = Hardware::kAuto;
  int device = 0;
  int threads = 0;              ///< 0: all that OpenMP and a CPU quota offer
  std::int64_t max_memory = 0;  ///< in bytes; 0: what is free
  double tolerance = 1e-12;     ///< the accuracy wanted of each energy
  std::uint64_t seed = 1;
  /// Receives the fraction of the job that is done. Called on the calling thread.
  std::function<void(double)> progress{};
  /// Polled on the calling thread. If it returns true, the job throws Cancelled.
  std::function<bool()> cancelled{};
  Precision precision = Precision::kAuto;
};

}  // namespace robin
