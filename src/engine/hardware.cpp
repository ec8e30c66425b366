#include "engine/hardware.hpp"

#include <fmt/format.h>

#include <cstdlib>

#include "engine/solve.hpp"
#include "engine/step_check.hpp"
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/cuda/cuda_backend.hpp"
#include "kernels/cuda/tiling.hpp"
#include "model/notices.hpp"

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
  int best_row_length() const override {
    return on_gpus_ ? gpu::kBestColumns : cpu::best_columns();
  }
  double bytes_for_each_row(int nodes) const override {
    return on_gpus_ ? gpu::list_bytes_in_row(nodes) : 0;
  }
  Division division() const override { return {ranks_}; }

 private:
  int ranks_;
  bool on_gpus_;
};

Selection imagine_ranks(const Options& options, const FitCheck& check, int ranks) {
  constexpr int kMostRanks = 1 << 16;
  if (ranks < 0 || ranks > kMostRanks)
    throw InvalidInput("ranks", mention("ranks") + fmt::format(": {} is out of range", ranks),
                       fmt::format("give at most {}", kMostRanks));
  if (!row_of(options.engine).uses_backend) {
    throw InvalidInput(
        "ranks", fmt::format("the {} engine has no vectors to divide", name_of(options.engine)),
        "leave out " + mention("ranks"));
  }
  Selection selection;
  selection.imagined = std::make_unique<ImaginedRanks>(
      ranks, options.hardware == Hardware::kCuda ||
                 (options.hardware == Hardware::kAuto && machine_of(options).gpu_count() > 0));
  check(*selection.imagined);
  return selection;
}

}  // namespace

const Machine& own_machine() {
  static const Machine machine{gpu::make_backend, gpu::device_count,
                               [](const char* name) -> const char* { return std::getenv(name); },
                               cpu::make_backend};
  return machine;
}

void Selection::run_at(const Boundary& boundary, int nodes, const Options& options,
                       const std::function<void(Backend&)>& work) try {
  work(for_size(boundary, nodes));
} catch (const DeviceFault& fault) {
  if (!small) throw;
  try {
    check(*small);
  } catch (const OutOfMemory& shortage) {
    throw Error(fault.parameter(),
                fault.cause() + ". The CPU cannot take over, since " + shortage.cause(),
                fault.remedy());
  }
  warn(options, "using the CPU, since " + fault.message());
  backend = std::move(small);
  work(*backend);
}

Selection select_backend(const Options& options, const FitCheck& check, int ranks) {
  check_options(options);
  if (ranks != 0) return imagine_ranks(options, check, ranks);
  const bool forced = options.hardware == Hardware::kCuda;
  const bool uses_backend = row_of(options.engine).uses_backend;
  if (forced && !uses_backend) {
    throw InvalidInput("backend",
                       fmt::format("the {} engine runs on the CPU only", name_of(options.engine)),
                       "leave out " + mention("backend", "cuda"));
  }
  Selection selection;
  selection.check = check;
  Message fallback;
  if (options.hardware != Hardware::kCpu && uses_backend) {
    try {
      selection.backend = machine_of(options).make_gpu(options.device, options.threads);
      check(*selection.backend);
      if (!forced) selection.small = cpu::make_backend(options.threads);
      return selection;
    } catch (const DeviceUnavailable& reason) {
      if (forced) throw;
      fallback = reason.message();
    } catch (const OutOfMemory& reason) {
      const Message cause = "too little device memory: " + reason.cause();
      if (forced) throw OutOfMemory(reason.parameter(), cause, reason.remedy());
      fallback = cause + "; " + reason.remedy();
    }
  }
  selection.backend = machine_of(options).make_cpu(options.threads);
  check(*selection.backend);
  if (!fallback.empty()) note(options, "using the CPU: " + fallback);
  return selection;
}

}  // namespace robin
