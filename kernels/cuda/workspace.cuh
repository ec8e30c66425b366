// Small results and coefficients on the device, their way to and from the host, and the launches
// that make and use them.
#pragma once

#include <cstring>

#include "kernels/cuda/staging.cuh"
#include "kernels/cuda/vector_kernels.cuh"

namespace robin::gpu {

class Workspace {
 public:
  explicit Workspace(int device) : context_(device) {}

  const Context& context() const { return context_; }
  const Staging& staging() const { return staging_; }

  /// Room for `count` numbers, valid until the next call.
  double* numbers(std::size_t count) { return at_least(numbers_, count); }

  /// A copy on the device, valid until the next call. It travels in the order of the stream, from
  /// pinned memory that is not written again before the next wait. So the host goes on at once.
  template <class Item>
  const Item* send(std::span<const Item> host) {
    const std::size_t bytes = host.size_bytes();
    auto* device = reinterpret_cast<Item*>(at_least(received_, divide_up(bytes, sizeof(double))));
    if (bytes == 0) return device;
    if (posted_ + bytes > outbox_bytes_) {
      if (posted_ > 0) context_.wait();
      posted_ = 0;
      if (kMessagesBetweenWaits * bytes > outbox_bytes_) {
        const std::size_t wanted = std::max(kLeastOutboxBytes, kMessagesBetweenWaits * bytes);
        outbox_ = staging_.allocate_pinned(static_cast<Index>(wanted));
        outbox_bytes_ = wanted;
      }
    }
    std::byte* letter = outbox_.get() + posted_;
    std::memcpy(letter, host.data(), bytes);
    context_.post_to_device(letter, bytes, device);
    posted_ += bytes;
    return device;
  }

  void fetch(const double* device, std::span<double> host) {
    if (host.empty()) return;
    context_.to_host(device, host.size(), host.data());
    posted_ = 0;
  }
  std::vector<double> fetch(const double* device, std::size_t count) {
    std::vector<double> host(count);
    fetch(device, std::span(host));
    return host;
  }

  /// `first_pass` is as in `dots_kernel`.
  template <class T>
  void dots(VectorSet basis, Vector w, double* products, const double* first_pass = nullptr) {
    const auto terms = static_cast<unsigned>(basis.count + 1);
    const dim3 blocks(stride_blocks(basis.size), divide_up<unsigned>(terms, kFusedDots));
    context_.launch(terms <= 2 ? dots_kernel<T, 2> : dots_kernel<T, kFusedDots>,
                    {blocks, kSumBytes}, elements_of<T>(basis), elements_of<T>(w),
                    sums(terms, blocks, products), first_pass);
  }

  /// y ← y + factor · c · x, and `square` ← y·y.
  template <class T>
  void update_and_square(Vector x, const double* c, double factor, Vector y, double* square) {
    const dim3 blocks(stride_blocks(y.size));
    context_.launch(update_and_square_kernel<T>, {blocks, kSumBytes}, y.size, elements_of<T>(x), c,
                    factor, elements_of<T>(y), sums(1, blocks, square));
  }

  template <class T>
  void combine(VectorSet basis, const double* c, double factor, double scale, Vector y) const {
    context_.launch(combine_kernel<T>, {dim3(stride_blocks(basis.size))}, elements_of<T>(basis), c,
                    factor, scale, elements_of<T>(y));
  }

 private:
  static constexpr std::size_t kLeastOutboxBytes = 64 << 10;
  static constexpr std::size_t kMessagesBetweenWaits = 4;

  Sums sums(unsigned terms, dim3 blocks, double* totals) {
    return {at_least(partials_, std::size_t{blocks.x} * terms),
            reinterpret_cast<unsigned*>(at_least(finished_, blocks.y)), totals};
  }

  double* at_least(Buffer& buffer, std::size_t count) {
    if (buffer.words() < static_cast<Index>(count)) {
      if (buffer.words() > 0) context_.wait();  // queued kernels may still use the old one
      buffer = context_.allocate(std::max<std::size_t>(2 * count, 1 << 12) * sizeof(double));
    }
    return buffer.as<double>();
  }

  Context context_;
  Staging staging_{context_};
  Buffer numbers_;
  Buffer received_;
  Buffer partials_;
  Buffer finished_;
  std::shared_ptr<std::byte> outbox_;
  std::size_t outbox_bytes_ = 0;
  std::size_t posted_ = 0;  // bytes of it, since the last wait
};

}  // namespace robin::gpu
