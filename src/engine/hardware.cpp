#include "engine/hardware.hpp"

#include "engine/solve.hpp"
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/cuda/cuda_backend.hpp"

namespace robin {

GpuFactory built_in_gpu() { return gpu::make_backend; }

Selection select_backend(const Options& options, const std::function<void(Backend&)>& check,
                         const GpuFactory& make_gpu) {
  check_options(options);
  const bool forced = options.hardware == Hardware::kCuda;
  if (forced && options.engine == Engine::kBethe) {
    throw InvalidInput("the Bethe engine runs on the CPU only; leave out --backend cuda");
  }
  Selection selection;
  if (options.hardware != Hardware::kCpu && options.engine != Engine::kBethe) {
    try {
      selection.backend = make_gpu(options.device);
      check(*selection.backend);
      if (!forced) selection.small = cpu::make_backend(options.threads);
      return selection;
    } catch (const DeviceUnavailable& reason) {
      if (forced) throw;
      selection.fallback = reason.what();
    } catch (const OutOfMemory& reason) {
      selection.fallback = std::string("too little device memory: ") + reason.what();
      if (forced) throw OutOfMemory(selection.fallback);
    }
  }
  selection.backend = cpu::make_backend(options.threads);
  check(*selection.backend);
  return selection;
}

}  // namespace robin
