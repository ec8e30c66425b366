#include "engine/hardware.hpp"

#include "engine/solve.hpp"
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/cuda/cuda_backend.hpp"
#include "kernels/cuda/tiling.hpp"

namespace robin {
namespace {

class ImaginedRanks final : public Capacity {
 public:
  ImaginedRanks(int ranks, bool on_gpus) : ranks_(ranks), on_gpus_(on_gpus) {}

  std::string name() const override { return on_gpus_ ? "cuda" : "cpu"; }
  std::string hardware() const override {
    return "a forecast for " + std::to_string(ranks_) + (ranks_ == 1 ? " rank" : " ranks");
  }
  Index free_memory() const override { return kUnlimitedMemory; }
  int best_row_length() const override { return on_gpus_ ? gpu::kBestColumns : cpu::kBestColumns; }
  Division division() const override { return {ranks_}; }

 private:
  int ranks_;
  bool on_gpus_;
};

}  // namespace

GpuFactory built_in_gpu() { return gpu::make_backend; }
CpuFactory built_in_cpu() { return cpu::make_backend; }

Selection select_backend(const Options& options, const FitCheck& check, const GpuFactory& make_gpu,
                         const CpuFactory& make_cpu) {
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
  selection.backend = make_cpu(options.threads);
  check(*selection.backend);
  return selection;
}

std::unique_ptr<Capacity> imagined_ranks(int ranks, bool on_gpus) {
  return std::make_unique<ImaginedRanks>(ranks, on_gpus);
}

}  // namespace robin
