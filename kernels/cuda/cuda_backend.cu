// The host waits for the device only where it needs numbers back: once in each of `dots`,
// `orthonormalize`, `step_and_dot` and `three_term`, and never in a plain step. Sending it
// coefficients waits too.
#include "kernels/cuda/cuda_backend.hpp"

#include "kernels/cuda/staging.cuh"
#include "kernels/cuda/step_launcher.cuh"
#include "kernels/cuda/vector_kernels.cuh"

namespace robin::gpu {
namespace {

/// Small results and coefficients on the device, and the launches that make and use them.
class Workspace {
 public:
  explicit Workspace(int device) : context_(device) {}

  const Context& context() const { return context_; }

  /// Room for `count` numbers, valid until the next call.
  double* numbers(std::size_t count) { return at_least(numbers_, count); }

  const double* send(std::span<const double> host) {
    double* device = numbers(host.size());
    context_.to_device(host.data(), host.size(), device);
    return device;
  }

  std::vector<double> fetch(const double* device, std::size_t count) const {
    std::vector<double> host(count);
    context_.to_host(device, count, host.data());
    return host;
  }

  template <class T>
  void dots(Basis basis, Vector w, double* products) {
    const unsigned blocks = stride_blocks(basis.size);
    const auto terms = static_cast<unsigned>(basis.count + 1);
    double* partials = at_least(partials_, std::size_t{blocks} * terms);
    context_.launch(terms <= 2 ? partial_dots_kernel<T, 2> : partial_dots_kernel<T, kFusedDots>,
                    {dim3(blocks, divide_up<unsigned>(terms, kFusedDots)), kReduceBytes},
                    elements_of<T>(basis), elements_of<T>(w), partials);
    finish_sums(terms, blocks, products);
  }

  /// y ← y + factor · c · x, and `square` ← y·y.
  template <class T>
  void update_and_square(Vector x, const double* c, double factor, Vector y, double* square) {
    const unsigned blocks = stride_blocks(y.size);
    context_.launch(update_and_square_kernel<T>, {dim3(blocks), kReduceBytes}, y.size,
                    elements_of<T>(x), c, factor, elements_of<T>(y), at_least(partials_, blocks));
    finish_sums(1, blocks, square);
  }

  template <class T>
  void combine(Basis basis, const double* c, double factor, double scale, Vector y) const {
    context_.launch(combine_kernel<T>, {dim3(stride_blocks(basis.size))}, elements_of<T>(basis), c,
                    factor, scale, elements_of<T>(y));
  }

 private:
  void finish_sums(unsigned terms, unsigned blocks, double* sums) const {
    context_.launch(finish_dots_kernel, {dim3(terms), kReduceBytes}, partials_.as<double>(),
                    static_cast<int>(blocks), sums);
  }

  double* at_least(Buffer& buffer, std::size_t count) {
    if (buffer.words() < static_cast<Index>(count)) {
      context_.wait();  // queued kernels may still use the old one
      buffer = context_.allocate(std::max<std::size_t>(2 * count, 1 << 12) * sizeof(double));
    }
    return buffer.as<double>();
  }

  Context context_;
  Buffer numbers_;
  Buffer partials_;
};

template <class T>
class DeviceOperator final : public BlockedOperator {
 public:
  DeviceOperator(Workspace& work, BlockedPlan plan)
      : work_(work), launch_(work.context(), std::move(plan)) {}

  void step(Step step, Vector x, Vector z, Vector y) override {
    launch_(step, elements_of<T>(x), elements_of<T>(z), elements_of<T>(y));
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
    launch_(step, elements_of<T>(x), elements_of<T>(y), elements_of<T>(y));
    double* products = work_.numbers(2);
    work_.dots<T>(as_basis(x), y, products);
    return products;
  }

  Workspace& work_;
  StepLauncher<T> launch_;
};

template <class T>
class CudaBackend final : public Backend {
 public:
  /// Both precisions share a workspace, and so a stream that keeps their work in order.
  CudaBackend(std::string description, std::shared_ptr<Workspace> work)
      : description_(std::move(description)), shared_(std::move(work)), work_(*shared_) {}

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
  const DeviceMemory* device_memory() const override { return &staging_; }

  std::unique_ptr<Backend> in_floats() const override {
    return std::make_unique<CudaBackend<float>>(description_, shared_);
  }

  Storage allocate(Index size, int count) override {
    const auto buffer =
        std::make_shared<Buffer>(context().allocate(stride_for<T>(size) * count * sizeof(double)));
    return {buffer, {buffer->template as<double>(), size, stride_for<T>(size), count}};
  }
  Basis reuse(Basis memory, Index size) override {
    return vectors_within<T>(memory, size);  // no kernel reads the padding
  }
  std::unique_ptr<BlockedOperator> load(BlockedPlan plan) override {
    return std::make_unique<DeviceOperator<T>>(work_, std::move(plan));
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
  void fill(Vector v, Noise noise) override {
    context().tabulate(elements_of<T>(v), v.size, noise);
  }
  void convert(double a, Vector x, double b, Vector y) override {
    context().launch(convert_kernel<T>, {dim3(stride_blocks(y.size))}, y.size, a,
                     elements_of<OtherScalar<T>>(x), b, elements_of<T>(y));
  }
  void wait() override { context().wait(); }

  std::vector<double> dots(Basis basis, Vector w) override {
    double* products = work_.numbers(basis.count + 1);
    work_.dots<T>(basis, w, products);
    return work_.fetch(products, basis.count + 1);
  }

  void combine(Basis basis, std::span<const double> c, double scale, Vector y) override {
    work_.combine<T>(basis, work_.send(c), 1, scale, y);
  }

  std::vector<double> orthonormalize(Basis basis, Vector w) override {
    const std::size_t terms = basis.count + 1;
    double* first = work_.numbers(2 * terms);
    double* second = first + terms;
    work_.dots<T>(basis, w, first);
    work_.combine<T>(basis, first, -1, 1, w);
    work_.dots<T>(basis, w, second);
    context().launch(normalise_kernel<T>, {dim3(stride_blocks(w.size))}, elements_of<T>(basis),
                     second, elements_of<T>(w));

    std::vector<double> removed = work_.fetch(first, 2 * terms);
    const Remainder rest = remainder_after<T>(&removed[terms], basis.count);
    for (int i = 0; i < rest.vectors; ++i) removed[i] += removed[terms + i];
    removed[basis.count] = rest.norm;
    removed.resize(terms);
    return removed;
  }

  void rotate(Basis basis, std::span<const double> q, int columns) override {
    int span = 128;
    const auto bytes = [&] { return 8 * basis.count * span; };
    while (span > 1 && bytes() > (span > 32 ? kTileSharedBytes : kMaxSharedBytes)) span /= 2;
    context().launch(rotate_kernel<T>,
                     {dim3(stride_blocks(basis.size)), static_cast<std::size_t>(bytes())},
                     elements_of<T>(basis), work_.send(q), columns, span);
  }

 private:
  const Context& context() const { return work_.context(); }

  std::string description_;
  std::shared_ptr<Workspace> shared_;
  Workspace& work_;
  Staging staging_{work_.context()};
};

}  // namespace

int device_count() {
  int count = 0;
  if (count_devices(count) == cudaSuccess) return count;
  static_cast<void>(cudaGetLastError());
  return 0;
}

std::unique_ptr<Backend> make_backend(int device) {
  std::string description = open_device(device, step_kernel<double>);
  return std::make_unique<CudaBackend<double>>(std::move(description),
                                               std::make_shared<Workspace>(device));
}

std::string software_versions() {
  const int driver = driver_version();
  return "CUDA runtime " + version_text(CUDART_VERSION) +
         (driver > 0 ? ", driver for CUDA " + version_text(driver) : ", no driver");
}

}  // namespace robin::gpu
