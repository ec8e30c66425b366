#include "tests/mpi/team.hpp"

#include "cli/console.hpp"
#include "tests/emulator/emulated_gpu.hpp"

namespace robin::test {
namespace {

Machine start_ranks() {
  static const mpi::Runtime runtime;
  return {emulated_gpu::make_backend, emulated_gpu::device_count, own_machine().environment,
          own_machine().make_cpu};
}

}  // namespace

bool is_under_mpirun() {
  return std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr || std::getenv("PMI_SIZE") != nullptr;
}

bool is_last_rank() {
  start_ranks();
  const mpi::Network network;
  return network.rank() + 1 == network.ranks();
}

mpi::Tuning fine_tuning() {
  return {{.least_share = 3, .buffers_in_share = 3}, mpi::kLongestMessage};
}

Team::Team(const mpi::Tuning& tuning) : machine_(start_ranks()), member_(machine_, tuning) {
  if (!leads()) member_.serve();
}

Team::~Team() {
  if (!leads()) return;
  leader_.dismiss();
  if (member_.network().is_broken()) mpi::Runtime::abort(cli::kFailed);
}

}  // namespace robin::test
