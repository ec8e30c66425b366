// robin-traffic N: the memory transactions of the CUDA kernels, counted in the emulator.
#include <fmt/format.h>

#include "engine/operators.hpp"
#include "model/terms.hpp"
#include "parsing/values.hpp"
#include "tests/emulator/emulated_gpu.hpp"

int main(int argc, char** argv) try {
  using namespace robin;
  const int nodes = argc > 1 ? parse_integer(argv[1]) : 20;
  const Chain chain({times_pi(0.6L), 3, 1});
  const LinkTerms link = hamiltonian_terms(chain, nodes);
  const SpinTerms spin = spin_terms(chain, nodes);
  const auto backend = emulated_gpu::make_backend(0);
  const LinkLayout layout = link_layout(link, *backend);
  const Storage storage = backend->allocate(layout.size(), 2);
  const Vector x = storage.vectors[0];
  const Vector y = storage.vectors[1];

  emulator::device().count_sectors = true;
  fmt::print(
      "Bytes read per state at N = {}, in 32-byte sectors, besides 16 for y\n{:32}{:>10}{:>10}\n",
      nodes, "", "by block", "by warp");
  const auto report = [&](const char* name, const std::function<void()>& run) {
    emulator::counters().sectors = emulator::counters().warp_sectors = 0;
    run();
    const auto per_state = [&](Index sectors) {
      return 32.0 * static_cast<double>(sectors) / static_cast<double>(x.size);
    };
    fmt::print("{:32}{:10.1f}{:10.1f}\n", name, per_state(emulator::counters().sectors),
               per_state(emulator::counters().warp_sectors));
  };
  report("link, a thread for each word",
         [&] { emulated_gpu::make_baselines(0, link)->plain_step({}, x, y); });
  report("link, blocked", [&] { backend->load(link_plan(link, layout))->apply(x, y); });
  report("spin, blocked",
         [&] { backend->load(spin_plan(spin, spin_layout(spin, *backend)))->apply(x, y); });
  // Beyond 13, rows are not staged, and their reads are not all counted.
  for (int cut = 10; cut <= 13 && cut < nodes; ++cut) {
    report(fmt::format("link, blocked, cut after {}", cut).c_str(),
           [&] { backend->load(link_plan(link, LinkLayout(link, cut)))->apply(x, y); });
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
