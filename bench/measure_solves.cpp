#include <fmt/format.h>

#include <chrono>
#include <iterator>
#include <sstream>

#include "bench/measure.hpp"
#include "bench/peers.hpp"
#include "engine/selftest.hpp"
#include "io/process.hpp"
#include "kernels/cpu/host.hpp"
#include "model/terms.hpp"

namespace robin::bench {
namespace {

/// Holds each solve of a subject to the first.
class SolveLog {
 public:
  explicit SolveLog(const Subject& subject) : subject_(subject) {}

  void add(const std::string& method, const std::vector<double>& values, double memory) {
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start_;
    if (agreed_.empty()) agreed_ = values;
    if (values.empty() || !(largest_difference(values, agreed_) < 1e-10)) {
      throw Error(fmt::format(
          "the {} solve at N = {} failed or disagrees with the link engine, so no time is reported",
          method, subject_.nodes));
    }
    const int levels = subject_.options.levels;
    measurements_.push_back(
        {fmt::format("solve {}: {}",
                     levels == 1 ? "ground state" : fmt::format("{} levels", levels), method),
         subject_.nodes, *subject_.chain.boundary().dimension(subject_.nodes), time.count(),
         memory});
  }
  void start_clock() { start_ = std::chrono::steady_clock::now(); }
  const std::vector<Measurement>& measurements() const { return measurements_; }

 private:
  const Subject& subject_;
  std::chrono::steady_clock::time_point start_;
  std::vector<double> agreed_;
  std::vector<Measurement> measurements_;
};

}  // namespace

std::vector<std::string> solve_methods() {
  std::vector<std::string> methods{"link", "spin"};
#ifdef ROBIN_HAS_SPECTRA
  methods.emplace_back("csr+spectra");
#endif
#ifdef ROBIN_HAS_ARPACK
  methods.emplace_back("csr+arpack");
#endif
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
#ifdef ROBIN_HAS_SPECTRA
  if (method == "csr+spectra") values = spectra_levels(matrix, options.levels);
#endif
#ifdef ROBIN_HAS_ARPACK
  if (method == "csr+arpack") values = arpack_levels(matrix, options.levels);
#endif
  std::ranges::sort(values);
  return values;
}

std::vector<Measurement> measure_solves(const Subject& subject,
                                        const std::vector<std::string>& arguments, bool rivals) {
  const Index states = *subject.chain.boundary().dimension(subject.nodes);
  const int levels = subject.options.levels;
  const double peer_bytes = csr_bytes_estimate(subject.nodes, states) +
                            16.0 * peer_basis_size(levels) * static_cast<double>(states);
  rivals = rivals && states > peer_basis_size(levels) &&
           peer_bytes < static_cast<double>(cpu::available_memory());
  SolveLog log(subject);
  for (const std::string& method : solve_methods()) {
    if (method.starts_with("csr") && !rivals) continue;
    if (const auto engine = engine_named(method);
        engine && !row_of(*engine).serves(subject.chain.kind()))
      continue;
    std::vector<std::string> command{"/proc/self/exe", "--method", method, "--N",
                                     std::to_string(subject.nodes)};
    command.insert(command.end(), arguments.begin(), arguments.end());
    const ScratchFile output;
    log.start_clock();
    const int status = Process(command, {-1, output.descriptor()}).wait();
    std::istringstream printed(status == 0 ? output.contents() : "");
    double peak = 0;
    printed >> peak;
    log.add(method, {std::istream_iterator<double>(printed), {}}, peak);
  }
  return log.measurements();
}

std::vector<Measurement> measure_solves_on_ranks(const Subject& subject, Backend* alone) {
  SolveLog log(subject);
  for (const Engine engine : {Engine::kLink, Engine::kSpin}) {
    if (!row_of(engine).serves(subject.chain.kind())) continue;
    Options options = subject.options;
    options.engine = engine;
    for (Backend* backend : {&subject.backend, alone}) {
      if (backend == nullptr) continue;
      const double memory = backend->division().ranks *
                            forecast(subject.chain, subject.nodes, options, *backend).bytes;
      log.start_clock();
      log.add(name_of(engine) + (backend == alone ? single_process_label(*alone) : ""),
              converged_values(solve(subject.chain, subject.nodes, options, *backend)), memory);
    }
  }
  return log.measurements();
}

}  // namespace robin::bench
