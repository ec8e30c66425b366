// A plan's tables on the device, in one allocation, and the launch that runs them.
#pragma once

#include "kernels/backend.hpp"
#include "kernels/cuda/step_kernel.cuh"

namespace robin::gpu {

template <class T>
class StepLauncher {
 public:
  StepLauncher(const Context& context, const BlockedPlan& plan, TileShape shape = {})
      : context_(context) {
    const Tiling tiling = make_tiling<T>(plan, shape);
    shape_ = {dim3(static_cast<unsigned>(tiling.tiles.size())), tiling.shared_bytes,
              tiling.threads};
    std::vector<T> weights;
    int longest = 0;
    for (const Coupling& coupling : plan.couplings) {
      weights.push_back(static_cast<T>(coupling.weight));
      longest = std::max(longest, coupling.source_columns);
    }
    const std::vector<T> diagonals(plan.diagonals.begin(), plan.diagonals.end());
    const std::vector<T> zeros(longest);
    plan_.neighbour_weight = static_cast<T>(plan.neighbour_weight);
    plan_.square = plan.square;

    // The tables travel in one copy. This runs once to size it, and once to fill it.
    std::vector<char> image;
    const auto place_tables = [&] {
      std::size_t end = 0;
      const auto place = [&](const auto& table, auto& address) {
        const std::size_t bytes = table.size() * sizeof(table[0]);
        if (!image.empty()) {
          std::copy_n(reinterpret_cast<const char*>(table.data()), bytes, image.data() + end);
          address = reinterpret_cast<decltype(table.data())>(tables_.as<char>() + end);
        }
        end += divide_up<std::size_t>(bytes, kAlignment) * kAlignment;
      };
      place(tiling.tiles, plan_.tiles);
      place(tiling.lists, plan_.lists);
      place(tiling.live, plan_.live);
      place(plan.blocks, plan_.blocks);
      place(plan.couplings, plan_.couplings);
      place(plan.row_maps, plan_.row_maps);
      place(plan.column_maps, plan_.column_maps);
      place(weights, plan_.weights);
      place(diagonals, plan_.diagonals);
      place(zeros, plan_.zeros);
      return end;
    };
    image.resize(place_tables());
    context.activate();
    tables_ = Buffer(static_cast<Index>(image.size() / sizeof(double)));
    place_tables();
    context.to_device(image.data(), image.size(), tables_.as<char>());
  }

  void operator()(Step step, const T* x, const T* z, T* y) const {
    const DeviceStep<T> scalars{static_cast<T>(step.a), static_cast<T>(step.b),
                                static_cast<T>(step.c)};
    context_.launch(step_kernel<T>, shape_, plan_, scalars, x, z, y);
  }

 private:
  static constexpr std::size_t kAlignment = 32;  // a sector

  const Context& context_;
  Launch shape_;
  Buffer tables_;
  DevicePlan<T> plan_{};
};

}  // namespace robin::gpu
