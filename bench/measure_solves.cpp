#include <dlfcn.h>
#include <fmt/format.h>

#include <iterator>
#include <sstream>

#include "bench/measure.hpp"
#include "bench/peers.hpp"
#include "bench/stopwatch.hpp"
#include "checks/selftest.hpp"
#include "engine/step_check.hpp"
#include "kernels/cpu/host_limits.hpp"
#include "model/terms.hpp"
#include "system/process.hpp"

namespace robin::bench {
namespace {

Measurement solve_measurement(const Subject& subject, const std::string& method, double seconds,
                              double memory) {
  const int levels = subject.options.levels;
  return {fmt::format("solve {}: {}",
                      levels == 1 ? "ground state" : fmt::format("{} levels", levels), method),
          subject.nodes, *subject.chain.boundary().dimension(subject.nodes), seconds, memory};
}

/// Holds each solve of a subject to the first.
class SolveLog {
 public:
  explicit SolveLog(const Keep& keep) : keep_(keep) {}

  void add(const Measurement& measurement, const std::vector<double>& values) {
    if (agreed_.empty()) agreed_ = values;
    if (values.empty() || !(largest_difference(values, agreed_) < 1e-10)) {
      throw WrongResult(fmt::format(
          "'{}' at N = {} failed or disagrees with the link engine, so no time is reported",
          measurement.name, measurement.nodes));
    }
    keep_(measurement);
  }

 private:
  const Keep& keep_;
  std::vector<double> agreed_;
};

TimedSolve time_engine(const Subject& subject, Engine engine, Backend& backend,
                       const std::string& label = "") {
  Options options = subject.options;
  options.engine = engine;
  return time_solve({subject.chain, subject.nodes, options, backend}, name_of(engine) + label);
}

}  // namespace

void measure_setup(const Subject& subject, const Keep& keep) {
  Backend& backend = subject.backend;
  const auto floats = backend.in_floats();
  const LinkTerms terms = balanced(hamiltonian_terms(subject.chain, subject.nodes), subject.chain);
  for (const VectorSide side : {VectorSide::kLeft, VectorSide::kRight}) {
    const Index free = backend.free_memory();
    const Stopwatch watch;
    PlanWithRules planned =
        plan_with_rules(side, terms, link_layout(terms, backend), backend.threads());
    if (backend.name() != "cpu") static_cast<void>(StepCheck(planned));
    const OperatorPair loaded = backend.load_both(std::move(planned.plan), floats.get());
    keep({fmt::format("set-up: {} plan", name_of(side)), subject.nodes, terms.size(kBinomials),
          watch.seconds(), static_cast<double>(std::max<Index>(0, free - backend.free_memory()))});
  }
}

TimedSolve time_solve(const Subject& subject, const std::string& method, SolveRequest request) {
  Backend& backend = subject.backend;
  const Index free = backend.free_memory();
  Index held = 0;
  std::optional<double> setup;
  const Stopwatch watch;
  request.on_loaded = [&] {
    if (!setup) setup = watch.seconds();
    held = std::max(held, free - backend.free_memory());
  };
  Eigenvalues found = solve(subject.chain, subject.nodes, subject.options, backend, request);
  Measurement measurement =
      solve_measurement(subject, method, watch.seconds(),
                        static_cast<double>(backend.name() == "cpu" ? cpu::peak_memory() : held));
  measurement.setup_seconds = setup;
  return {std::move(found), measurement};
}

bool peers_can_solve(const Subject& subject) {
  const Index states = *subject.chain.boundary().dimension(subject.nodes);
  const int basis = peer_basis_size(subject.options.levels);
  const double bytes =
      csr_bytes_estimate(subject.nodes, states) + 16.0 * basis * static_cast<double>(states);
  return !peers().empty() && states > basis && bytes < static_cast<double>(cpu::available_memory());
}

std::string peers_note() {
  if (peers().empty()) return "this build has neither Spectra nor ARPACK to compare with";
  if (peers().back().name != std::string("csr+arpack")) return "this build has no ARPACK";
  const auto config =
      reinterpret_cast<const char* (*)()>(dlsym(RTLD_DEFAULT, "openblas_get_config"));
  return config != nullptr ? fmt::format("ARPACK runs on {}", config())
                           : "ARPACK does not run on OpenBLAS, and is slow on an untuned BLAS";
}

std::vector<std::string> solve_methods() {
  std::vector<std::string> methods{"link", "spin"};
  for (const Peer& peer : peers()) methods.emplace_back(peer.name);
  return methods;
}

std::vector<double> solve_by(const std::string& method, const Subject& subject) {
  Options options = subject.options;
  std::vector<double> values;
  if (const auto engine = engine_named(method)) {
    options.engine = *engine;
    return converged_values(solve(subject.chain, subject.nodes, options, subject.backend));
  }
  const Csr matrix(balanced(hamiltonian_terms(subject.chain, subject.nodes), subject.chain),
                   options.threads);
  for (const Peer& peer : peers()) {
    if (method == peer.name) values = peer.levels(matrix, options.levels);
  }
  std::ranges::sort(values);
  return values;
}

void measure_solves(const Subject& subject, const std::vector<std::string>& arguments, bool rivals,
                    const Keep& keep) {
  rivals = rivals && peers_can_solve(subject);
  SolveLog log(keep);
  for (const std::string& method : solve_methods()) {
    const auto engine = engine_named(method);
    if (engine ? !row_of(*engine).serves(subject.chain.boundary()) : !rivals) continue;
    if (engine && subject.backend.name() != "cpu") {
      const auto [found, measurement] = time_engine(subject, *engine, subject.backend);
      log.add(measurement, converged_values(found));
      continue;
    }
    std::vector<std::string> command{"/proc/self/exe",
                                     "--method",
                                     method,
                                     "--backend",
                                     "cpu",
                                     "--N",
                                     std::to_string(subject.nodes)};
    command.insert(command.end(), arguments.begin(), arguments.end());
    const ScratchFile output;
    const Stopwatch watch;
    const int status = Process(command, {-1, output.descriptor()}).wait();
    const double seconds = watch.seconds();
    std::istringstream printed(status == 0 ? output.contents() : "");
    double peak = 0;
    printed >> peak;
    log.add(solve_measurement(subject, method, seconds, peak),
            {std::istream_iterator<double>(printed), {}});
  }
}

void measure_solves_on_ranks(const Subject& subject, Backend* alone, const Keep& keep) {
  SolveLog log(keep);
  for (const Engine engine : {Engine::kLink, Engine::kSpin}) {
    if (!row_of(engine).serves(subject.chain.boundary())) continue;
    Options options = subject.options;
    options.engine = engine;
    for (Backend* backend : {&subject.backend, alone}) {
      if (backend == nullptr) continue;
      auto [found, measurement] = time_engine(subject, engine, *backend,
                                              backend == alone ? single_process_label(*alone) : "");
      measurement.memory = backend->division().ranks *
                           forecast(subject.chain, subject.nodes, options, *backend).bytes;
      log.add(measurement, converged_values(found));
    }
  }
}

}  // namespace robin::bench
