// The way between a device and the network, through the host.
#pragma once

#include "kernels/backend.hpp"
#include "kernels/cuda/context.cuh"

namespace robin::gpu {

class Staging final : public DeviceMemory {
 public:
  explicit Staging(const Context& context) : context_(context) {}

  std::string identity() const override {
    cudaDeviceProp properties{};
    check(cudaGetDeviceProperties(&properties, context_.device()), "identifying the device");
    return {properties.uuid.bytes, sizeof properties.uuid.bytes};
  }

  std::shared_ptr<std::byte> allocate_pinned(Index bytes) const override {
    context_.activate();
    void* memory = nullptr;
    if (taken(cudaMallocHost(&memory, bytes)) != cudaSuccess) {
      throw OutOfMemory("the host refused " + std::to_string(bytes >> 20) + " MiB of pinned memory",
                        "give the job more memory, or use more ranks");
    }
    return {static_cast<std::byte*>(memory), [](std::byte* data) { taken(cudaFreeHost(data)); }};
  }

  void copy_to_host(const std::byte* device, std::span<std::byte> host) const override {
    context_.to_host(device, host.size(), host.data());
  }
  void copy_to_device(std::span<const std::byte> host, std::byte* device) const override {
    context_.to_device(host.data(), host.size(), device);
  }

 private:
  const Context& context_;
};

}  // namespace robin::gpu
