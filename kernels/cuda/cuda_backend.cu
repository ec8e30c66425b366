// The host waits for the device only where it needs numbers back: once in each of `dots`,
// `orthonormalize`, `step_and_dot` and `three_term`, and never in a plain step or to send
// coefficients.
#include "kernels/cuda/cuda_backend.hpp"

#include "kernels/cpu/host_limits.hpp"
#include "kernels/cuda/step_launcher.cuh"
#include "kernels/cuda/workspace.cuh"

namespace robin::gpu {
namespace {

template <class T>
class DeviceOperator final : public BlockedOperator {
 public:
  DeviceOperator(Workspace& work, std::shared_ptr<const StepLauncher> launcher)
      : work_(work), launcher_(std::move(launcher)) {}

  void step(Step step, Vector x, Vector z, Vector y) override {
    launcher_->launch<T>(step, elements_of<T>(x), elements_of<T>(z), elements_of<T>(y));
  }

  double step_and_dot(Step step, Vector x, Vector y) override {
    return work_.fetch(products_after(step, x, y), 1)[0];
  }

  ThreeTerm three_term(Step step, Vector x, double x_norm, Vector y) override {
    double* products = products_after(step, x, y);
    work_.update_and_square<T>(x, products, -1 / x_norm / x_norm, y, products + 1);
    const std::vector<double> host = work_.fetch(products, 2);
    return {host[0] / x_norm / x_norm, std::sqrt(host[1])};
  }

 private:
  /// Takes the step, and leaves x·y and y·y on the device.
  double* products_after(Step step, Vector x, Vector y) {
    launcher_->launch<T>(step, elements_of<T>(x), elements_of<T>(y), elements_of<T>(y));
    double* products = work_.numbers(2);
    work_.dots<T>(as_set(x), y, products);
    return products;
  }

  Workspace& work_;
  std::shared_ptr<const StepLauncher> launcher_;
};

template <class T>
class CudaBackend final : public Backend {
 public:
  /// Both precisions share a workspace, and so a stream that keeps their work in order.
  CudaBackend(std::string description, int threads, TileShape shape,
              std::shared_ptr<Workspace> work)
      : description_(std::move(description)),
        threads_(threads),
        shape_(shape),
        shared_(std::move(work)),
        work_(*shared_) {}

  std::string name() const override { return "cuda"; }
  std::string hardware() const override { return description_; }
  Index free_memory() const override {
    context().activate();
    std::size_t free = 0;
    std::size_t total = 0;
    check(cudaMemGetInfo(&free, &total), "asking for the free memory");
    return static_cast<Index>(free);
  }
  int best_row_length() const override { return kBestColumns; }
  double bytes_for_each_row(int nodes) const override { return list_bytes_in_row(nodes); }
  int threads() const override { return threads_; }
  const DeviceMemory* device_memory() const override { return &work_.staging(); }

  std::unique_ptr<Backend> in_floats() const override {
    return std::make_unique<CudaBackend<float>>(description_, threads_, shape_, shared_);
  }

  std::unique_ptr<Backend> with_shape(TileShape shape) const override {
    return std::make_unique<CudaBackend>(description_, threads_, shape, shared_);
  }

  Storage allocate(Index size, int count) override {
    const auto buffer =
        std::make_shared<Buffer>(context().allocate(stride_for<T>(size) * count * sizeof(double)));
    return {buffer, {buffer->template as<double>(), size, stride_for<T>(size), count}};
  }
  VectorSet reuse(VectorSet memory, Index size) override {
    return vectors_within<T>(memory, size);  // no kernel reads the padding
  }
  std::unique_ptr<BlockedOperator> load(BlockedPlan plan) override {
    return std::make_unique<DeviceOperator<T>>(work_, launcher_for(plan, kInFloats));
  }
  OperatorPair load_both(BlockedPlan plan, Backend* floats) override {
    const auto launcher = launcher_for(plan, floats != nullptr);
    return {std::make_unique<DeviceOperator<double>>(work_, launcher),
            floats != nullptr ? std::make_unique<DeviceOperator<float>>(work_, launcher) : nullptr};
  }

  void upload(std::span<const double> host, Vector v, Index first) override {
    if constexpr (std::is_same_v<T, double>) {
      context().to_device(host.data(), host.size(), elements_of<T>(v) + first);
    } else {
      const std::vector<T> scalars(host.begin(), host.end());
      context().to_device(scalars.data(), scalars.size(), elements_of<T>(v) + first);
    }
  }
  void download(Vector v, Index first, std::span<double> host) override {
    if constexpr (std::is_same_v<T, double>) {
      context().to_host(elements_of<T>(v) + first, host.size(), host.data());
    } else {
      std::vector<T> scalars(host.size());
      context().to_host(elements_of<T>(v) + first, scalars.size(), scalars.data());
      std::copy(scalars.begin(), scalars.end(), host.begin());
    }
  }
  void gather(Vector v, std::span<const Span> parts, std::span<double> host) override {
    if (parts.size() == 1) return download(v, parts[0].first, host);
    if (parts.empty()) return;
    std::vector<GatheredPart> placed;
    Index size = 0;
    for (const Span part : parts) {
      placed.push_back({part, size});
      size += part.size;
    }
    double* together = work_.numbers(size);
    context().launch(gather_kernel<T>, {dim3(static_cast<unsigned>(parts.size()))},
                     elements_of<T>(v), work_.send<GatheredPart>(placed), together);
    work_.fetch(together, host.first(size));
  }
  void fill(Vector v, Noise noise) override {
    context().tabulate(elements_of<T>(v), v.size, noise);
  }
  void convert(double a, Vector x, double b, Vector y) override {
    context().launch(convert_kernel<T>, {dim3(stride_blocks(y.size))}, y.size, a,
                     elements_of<OtherScalar<T>>(x), b, elements_of<T>(y));
  }
  void wait() override { context().wait(); }

  std::vector<double> sum_products(BlockShape block, std::span<const int> sets, Vector x,
                                   Vector y) override {
    const Index count = count_sums(block, sets);
    double* sums = work_.numbers(count);
    context().tabulate(
        sums, count,
        ProductSums<T>{block, work_.send(sets), elements_of<T>(x), elements_of<T>(y), x.size});
    return work_.fetch(sums, count);
  }

  std::vector<double> dots(VectorSet basis, Vector w) override {
    double* products = work_.numbers(basis.count + 1);
    work_.dots<T>(basis, w, products);
    return work_.fetch(products, basis.count + 1);
  }

  void combine(VectorSet basis, std::span<const double> c, double scale, Vector y) override {
    work_.combine<T>(basis, work_.send(c), 1, scale, y);
  }

  std::vector<double> orthonormalize_with(KrylovHints hints, VectorSet basis, Vector w) override {
    const int count = basis.count;
    const std::size_t terms = count + 1;
    double* first = work_.numbers(4 * terms);
    double* second = first + terms;
    double* with_near = second + terms;
    const auto remove = [&](const double* second_or_null) {
      context().launch(removal_kernel<T>, {dim3(stride_blocks(w.size))}, elements_of<T>(basis),
                       first, second_or_null, elements_of<T>(w));
    };
    if (hints.near > 0) {
      work_.dots<T>(basis.last(hints.near), w, with_near);
      work_.combine<T>(basis.last(hints.near), with_near, -1, 1, w);
    }
    const std::span<const double> overlaps(hints.overlaps, count * hints.stride);
    const bool has_overlaps =
        std::any_of(overlaps.begin(), overlaps.end(), [](double overlap) { return overlap != 0; });
    double* products = has_overlaps ? with_near + terms : first;
    work_.dots<T>(basis, w, products);
    if (has_overlaps)
      context().launch(coefficients_kernel, {dim3(1)}, products, count, work_.send(overlaps),
                       hints.stride, first);
    remove(nullptr);
    if (count > 0) {
      work_.dots<T>(basis, w, second, first);
      remove(second);
    }
    const std::vector<double> host = work_.fetch(first, 3 * terms);
    return coefficients_removed<T>({&host[2 * terms], host.data(), &host[terms]}, count, hints);
  }

  void rotate(VectorSet basis, std::span<const double> q, int columns) override {
    int span = 128;
    const auto bytes = [&] { return 8 * basis.count * span; };
    while (span > 1 && bytes() > (span > 32 ? kTileSharedBytes : kMaxSharedBytes)) span /= 2;
    context().launch(rotate_kernel<T>,
                     {dim3(stride_blocks(basis.size)), static_cast<std::size_t>(bytes())},
                     elements_of<T>(basis), work_.send(q), columns, span);
  }

 private:
  static constexpr bool kInFloats = std::is_same_v<T, float>;

  const Context& context() const { return work_.context(); }
  std::shared_ptr<const StepLauncher> launcher_for(const BlockedPlan& plan, bool floats) const {
    return std::make_shared<StepLauncher>(context(), plan, Precisions{!kInFloats, floats}, shape_,
                                          threads_);
  }

  std::string description_;
  int threads_;
  TileShape shape_;
  std::shared_ptr<Workspace> shared_;
  Workspace& work_;
};

}  // namespace

int device_count() {
  int count = 0;
  return count_devices(count) == cudaSuccess ? count : 0;
}

std::unique_ptr<Backend> make_backend(int device, int threads) {
  std::string description = open_device(device, step_kernel<double>);
  return std::make_unique<CudaBackend<double>>(std::move(description),
                                               cpu::threads_or_default(threads), TileShape{},
                                               std::make_shared<Workspace>(device));
}

std::string software_versions() {
  const int driver = driver_version();
  return "CUDA runtime " + version_text(CUDART_VERSION) +
         (driver > 0 ? ", driver for CUDA " + version_text(driver) : ", no driver");
}

}  // namespace robin::gpu
