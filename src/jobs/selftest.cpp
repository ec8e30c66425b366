#include "checks/selftest.hpp"

#include "jobs/planned_job.hpp"
#include "kernels/cuda/cuda_backend.hpp"
#include "model/version.hpp"
#include "robin/robin.hpp"

namespace robin {

const char* version() { return kVersion; }

SelftestResult run(const SelftestJob& job) {
  const auto backend = select_backend(job.options, [](const Capacity&) {}).backend;
  return {platform_of(*backend), backend->free_memory(), kCompiler, gpu::software_versions(),
          selftest(*backend)};
}

}  // namespace robin
