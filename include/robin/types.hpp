// What a job is made of: a sector and options.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "robin/message.hpp"

namespace robin {

/// The parity of a count, such as that of the bulk nodes N.
enum class Parity { kEven, kOdd };

inline Parity parity_of(int nodes) { return nodes % 2 == 0 ? Parity::kEven : Parity::kOdd; }
inline const char* name_of(Parity parity) { return parity == Parity::kEven ? "even" : "odd"; }

/// A Robin boundary condition on the left edge too. The defaults are those of the right edge.
struct LeftEdge {
  int seam_width = 0;
  std::optional<double> xi{};
  std::optional<double> alpha{};
  double beta12 = 1;  ///< the weight of a loop that touches both edges, which defects rule out
  Parity links = Parity::kEven;  ///< of the number of links to this edge, which defects conserve
};

/// The boundary condition on the right edge.
enum class RightBoundary {
  kRobin,  ///< loops may end on it
  kKac,    ///< the same seam and field, but no loop ends there. It has no α, and N + w + d is even
  kFused,  ///< the states of kKac without its field: the product (1, d + 1) ⊗ (1, w + 1)
};

inline const char* name_of(RightBoundary boundary) {
  if (boundary == RightBoundary::kRobin) return "robin";
  return boundary == RightBoundary::kKac ? "kac" : "fused";
}

/// A model with its boundary conditions. Angles are in radians.
struct Sector {
  double lambda = 0;           ///< the crossing parameter λ, in (0, π)
  int seam_width = 0;          ///< w
  int defects = 0;             ///< d = s − 1
  std::optional<double> xi{};  ///< the boundary field ξ; if absent, −λ/2 on a Robin edge
  std::optional<double> alpha{};  ///< fixes β₁/β₂; (λ + π)/2 if absent, where β₁ = β₂ = 1
  std::optional<LeftEdge> left{};  ///< then the defects run between the two edges
  RightBoundary boundary = RightBoundary::kRobin;
};

/// Couplings of the user's own, in H = −h_L f₀ − Σ J_j e_j − h F. They may have any sign. Such a
/// chain has only Engine::kLink, and its levels may be complex.
struct OwnCouplings {
  std::vector<double> bonds{};        ///< J₁ … J_{N−1}; if empty, all are 1
  std::optional<double> edge{};       ///< h, in place of the one from ξ
  std::optional<double> left_edge{};  ///< h_L, likewise

  bool empty() const { return bonds.empty() && !edge && !left_edge; }
};

/// A way to find the energies. Checkpoints hold these numbers.
enum class Engine {
  kLink = 0,   ///< Arnoldi on link states
  kSpin = 1,   ///< Lanczos on the symmetric spin form, with error bounds
  kBethe = 2,  ///< the Bethe ansatz: energies alone, at hundreds of nodes
};

/// "link".
const char* name_of(Engine engine);
/// All that this version has.
std::vector<Engine> engines();

/// H is not symmetric, so each level has two eigenvectors. Checkpoints hold these numbers.
enum class VectorSide {
  kLeft,   ///< vH = Ev
  kRight,  ///< Hv = Ev; where H is stochastic, the ground state's holds probabilities
  kBoth,   ///< paired, as an `Eigenbasis`
};

inline const char* name_of(VectorSide side) {
  return side == VectorSide::kLeft ? "left" : (side == VectorSide::kRight ? "right" : "both");
}

/// Where to compute. kAuto takes a GPU that works and has room, and otherwise the CPU.
enum class Hardware { kAuto, kCpu, kCuda };

/// Whether a solve may take steps in single precision.
enum class Precision {
  kAuto,    ///< steps in floats where they serve; the tolerance and the errors are those of doubles
  kDouble,  ///< no floats at all
};

/// Of a message to `Options::notify`. A warning casts doubt on a result, and a note does not.
enum class Severity { kNote, kWarning };

struct Machine;

/// How to solve, and how to follow or stop a job.
struct Options {
  int levels = 1;  ///< how many of the lowest, counted with multiplicity
  Engine engine = Engine::kLink;
  Hardware hardware = Hardware::kAuto;
  int device = 0;
  int threads = 0;              ///< 0: OMP_NUM_THREADS, or else all the cores that it may use
  std::int64_t max_memory = 0;  ///< in bytes; 0: what is free
  double tolerance = 1e-12;     ///< the accuracy wanted of each energy
  std::uint64_t seed = 1;
  /// Receives the fraction of the job that is done. Called on the calling thread.
  std::function<void(double)> progress{};
  /// Polled on the calling thread. If it returns true, a result that has `stopped` says so, and
  /// any other call throws Cancelled. A dense factorisation that was under way then runs to its end
  /// in the background, at idle priority.
  std::function<bool()> cancelled{};
  Precision precision = Precision::kAuto;
  /// Receives what the user should be told, such as why a GPU is not used. Called on the calling
  /// thread.
  std::function<void(Severity, const std::string&)> notify{};
  /// How robin's own programs put ranks or an emulator in place of the hardware. Leave it null.
  const Machine* machine = nullptr;
  /// How notes, warnings and advice spell a parameter. If empty, as C++ does.
  Spelling spelling{};
  /// Receives a line for each decision of the solver. The lines are for people, and may change.
  std::function<void(const std::string&)> trace{};
};

}  // namespace robin
