// The measurements. Each checks its result before it reports a time, and throws if that is wrong.
#pragma once

#include "engine/solve.hpp"

namespace robin::bench {

struct Measurement {
  std::string name;
  int nodes;
  Index states;
  double seconds;
  double memory;  // bytes held
};

struct Subject {
  const Chain& chain;
  int nodes;
  const Options& options;
  Backend& backend;
};

/// One fused step of each kernel, an orthogonalisation, and the memory bandwidth. With `rivals`,
/// the plain kernel and the stored matrix too, where that fits.
std::vector<Measurement> measure_kernels(const Subject& subject, bool rivals);

/// The link step with so many nodes in the left half, on a back end of that precision.
Measurement measure_link_step(const Subject& subject, const std::string& name, int cut,
                              bool in_floats);

/// That step in both precisions, at the cuts near the usual one, and on a GPU in several shapes of
/// its launch. Their names begin with kSweep, and what varies follows a colon.
std::vector<Measurement> measure_sweep(const Subject& subject);

/// "link", "spin", and the peers that this build has.
std::vector<std::string> solve_methods();

/// The lowest levels, ascending.
std::vector<double> solve_by(const std::string& method, const Subject& subject);

/// Each method as a process of its own, assembly and start-up included. `arguments` name the
/// sector and the options.
std::vector<Measurement> measure_solves(const Subject& subject,
                                        const std::vector<std::string>& arguments, bool rivals);

/// The same on several ranks, beside a single process if `alone` is not null. Solves run within
/// the ranks, and their memory is the forecast.
std::vector<Measurement> measure_kernels_on_ranks(const Subject& subject, Backend* alone);
std::vector<Measurement> measure_solves_on_ranks(const Subject& subject, Backend* alone);

/// What follows the name of a measurement on that process: ", one process of 2 threads".
std::string single_process_label(const Backend& alone);

inline constexpr const char* kBandwidth = "bandwidth: y = x + y/2";
inline constexpr const char* kSweep = "sweep in ";
inline constexpr const char* kLinkStep = "step: link";

}  // namespace robin::bench
