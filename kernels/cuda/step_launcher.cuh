// A plan's tables on the device, in one allocation, and the launches that run them.
#pragma once

#include <optional>
#include <tuple>

#include "kernels/backend.hpp"
#include "kernels/cuda/step_kernel.cuh"
#include "kernels/cuda/table_upload.cuh"

namespace robin::gpu {

struct Precisions {
  bool doubles;
  bool floats;
};

/// Both precisions read the same maps and lists, and have only tiles and weights of their own.
class StepLauncher {
 public:
  StepLauncher(const Context& context, const BlockedPlan& plan, Precisions wanted, TileShape shape,
               int threads)
      : context_(context),
        is_eager_(shape.is_eager &&
                  std::ranges::all_of(plan.couplings,
                                      [](const BlockCoupling& c) { return c.column_layers == 1; })),
        is_weighted_(!plan.column_weights.empty()) {
    const LiveTerms live = live_terms(plan, threads);
    TableUpload upload;
    std::optional<OwnTables<double>> doubles;
    std::optional<OwnTables<float>> floats;
    if (wanted.doubles) prepare(plan, live, doubles.emplace(plan, live, shape), upload);
    if (wanted.floats) prepare(plan, live, floats.emplace(plan, live, shape), upload);
    tables_ = upload.send(context);
  }

  template <class T>
  void launch(Step step, const T* x, const T* z, T* y) const {
    const auto& [plan, shape] = std::get<Prepared<T>>(prepared_);
    const DeviceStep<T> scalars{static_cast<T>(step.a), static_cast<T>(step.b),
                                static_cast<T>(step.c)};
    constexpr bool kMayBeEager = std::is_same_v<T, float>;
    const auto plain = is_eager_ ? step_kernel<T, kMayBeEager> : step_kernel<T>;
    context_.launch(is_weighted_ ? step_kernel<T, false, true> : plain, shape, plan, scalars, x, z,
                    y);
  }

 private:
  /// Of one precision, on the host.
  template <class T>
  struct OwnTables {
    OwnTables(const BlockedPlan& plan, const LiveTerms& live, TileShape shape)
        : tiling(make_tiling<T>(plan, live, shape)),
          diagonals(plan.diagonals.begin(), plan.diagonals.end()),
          column_weights(plan.column_weights.begin(), plan.column_weights.end()) {
      for (const BlockCoupling& coupling : plan.couplings) {
        weights.push_back(static_cast<T>(coupling.weight));
        if (coupling.source_columns > std::ssize(zeros)) zeros.resize(coupling.source_columns);
      }
    }

    Tiling tiling;
    std::vector<T> diagonals;
    std::vector<T> column_weights;
    std::vector<T> weights;
    std::vector<T> zeros;
  };

  template <class T>
  struct Prepared {
    DevicePlan<T> plan{};
    Launch shape;
  };

  template <class T>
  void prepare(const BlockedPlan& plan, const LiveTerms& live, const OwnTables<T>& own,
               TableUpload& upload) {
    auto& [on_device, shape] = std::get<Prepared<T>>(prepared_);
    shape = {dim3(static_cast<unsigned>(own.tiling.tiles.size())), own.tiling.shared_bytes,
             own.tiling.threads};
    on_device.neighbour_weight = static_cast<T>(plan.neighbour_weight);
    on_device.square = plan.square;
    upload.add(own.tiling.tiles, on_device.tiles);
    upload.add(live.lists, on_device.lists);
    upload.add(live.numbers, on_device.live);
    upload.add(plan.blocks, on_device.blocks);
    upload.add(plan.couplings, on_device.couplings);
    upload.add(plan.row_maps, on_device.row_maps);
    upload.add(plan.column_maps, on_device.column_maps);
    upload.add(own.column_weights, on_device.column_weights);
    upload.add(own.weights, on_device.weights);
    upload.add(own.diagonals, on_device.diagonals);
    upload.add(own.zeros, on_device.zeros);
  }

  const Context& context_;
  bool is_eager_;
  bool is_weighted_;
  Buffer tables_;
  std::tuple<Prepared<double>, Prepared<float>> prepared_;
};

}  // namespace robin::gpu
