// The measurements. Each checks its result before it reports a time, and throws if that is wrong. A
// wrong kernel costs only its own time: the others are reported first.
#pragma once

#include "engine/solve.hpp"

namespace robin::bench {

struct Measurement {
  std::string name;
  int nodes;
  Index states;
  double seconds;
  double memory;                          // bytes held, but for a job
  std::optional<double> setup_seconds{};  // the part of a solve before its first step
};

class WrongResult : public Error {
 public:
  using Error::Error;
};

/// Receives each measurement as soon as it is made.
using Keep = std::function<void(const Measurement&)>;

struct Subject {
  const Chain& chain;
  int nodes;
  const Options& options;
  Backend& backend;
};

/// What is timed beside the link step and the memory bandwidth.
struct Contenders {
  bool ours = false;    // other steps of ours, and an orthogonalisation
  bool plain = false;   // one word at a time
  bool stored = false;  // the stored matrix, where that fits
};

/// One fused step of each kernel.
void measure_kernels(const Subject& subject, Contenders contenders, const Keep& keep);

/// Whether this build has the rivals' kernels for that hardware. The emulator has none.
bool has_rivals(const Backend& backend);
bool stored_matrix_fits(const Subject& subject);

/// The link step with so many nodes in the left half, on a back end of that precision.
void measure_link_step(const Subject& subject, const std::string& name, int cut, bool in_floats,
                       const Keep& keep);

/// That step in both precisions. On a GPU it comes first in the shapes that may pay most. With
/// `is_wide`, the cuts near the usual one follow, each in many shapes. The names begin with kSweep,
/// and what varies follows a colon.
void measure_sweep(const Subject& subject, bool is_wide, const Keep& keep);

/// The host's work on the operator of a ground state, for each side: its plan, the preparation of a
/// GPU's check, and its tables in both precisions. No vector is allocated, and no step is taken.
void measure_setup(const Subject& subject, const Keep& keep);

struct TimedSolve {
  Eigenvalues found;
  Measurement measurement;
};

/// One solve within this process, by the subject's engine. Its memory is what a GPU holds during
/// the search, or else the peak of the process. The caller checks the result.
TimedSolve time_solve(const Subject& subject, const std::string& method, SolveRequest request = {});

/// Whether this build has any, and the stored matrix fits beside their basis.
bool peers_can_solve(const Subject& subject);

/// "link", "spin", and the peers that this build has.
std::vector<std::string> solve_methods();

/// The lowest levels, ascending.
std::vector<double> solve_by(const std::string& method, const Subject& subject);

/// Each method on the CPU as a process of its own, assembly and start-up included. `arguments` name
/// the sector and the options. A GPU may admit only one process, so its solves run within this one.
void measure_solves(const Subject& subject, const std::vector<std::string>& arguments, bool rivals,
                    const Keep& keep);

/// The same on several ranks, beside a single process if `alone` is not null. Solves run within
/// the ranks, and their memory is the forecast.
void measure_kernels_on_ranks(const Subject& subject, Backend* alone, const Keep& keep);
void measure_solves_on_ranks(const Subject& subject, Backend* alone, const Keep& keep);

/// What follows the name of a measurement on that process: ", one process of 2 threads".
std::string single_process_label(const Backend& alone);

inline constexpr const char* kBandwidth = "bandwidth: y = x + y/2";
inline constexpr const char* kJob = "job ";
inline constexpr const char* kSweep = "sweep in ";
inline constexpr const char* kLinkStep = "step: link";

}  // namespace robin::bench
