#include <fmt/core.h>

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
  if (method == "link" || method == "spin") {
    options.engine = method == "link" ? Engine::kLink : Engine::kSpin;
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
  const Index states = *subject.chain.seam().dimension(subject.nodes);
  const int levels = subject.options.levels;
  const double peer_bytes = csr_bytes_estimate(subject.nodes, states) +
                            16.0 * peer_basis_size(levels) * static_cast<double>(states);
  rivals = rivals && states > peer_basis_size(levels) &&
           peer_bytes < static_cast<double>(cpu::available_memory());
  std::vector<Measurement> measurements;
  std::vector<double> agreed;
  for (const std::string& method : solve_methods()) {
    if (method.starts_with("csr") && !rivals) continue;
    std::vector<std::string> command{"/proc/self/exe", "--method", method, "--N",
                                     std::to_string(subject.nodes)};
    command.insert(command.end(), arguments.begin(), arguments.end());
    const ScratchFile output;
    const auto start = std::chrono::steady_clock::now();
    const int status = Process(command, {-1, output.descriptor()}).wait();
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;

    std::istringstream printed(output.contents());
    double peak = 0;
    printed >> peak;
    const std::vector<double> values{std::istream_iterator<double>(printed), {}};
    if (agreed.empty()) agreed = values;
    if (status != 0 || values.empty() || !(largest_difference(values, agreed) < 1e-10)) {
      throw Error(fmt::format(
          "the {} solve at N = {} failed or disagrees with the link engine, so no time is reported",
          method, subject.nodes));
    }
    measurements.push_back(
        {fmt::format("solve {}: {}",
                     levels == 1 ? "ground state" : fmt::format("{} levels", levels), method),
         subject.nodes, states, time.count(), peak});
  }
  return measurements;
}

}  // namespace robin::bench
