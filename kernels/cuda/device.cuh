// Checked calls, and finding out whether a device can be used.
#pragma once

#include <cuda_runtime.h>
#include <unistd.h>

#include <atomic>
#include <string>

#include "robin/errors.hpp"

namespace robin::gpu {

inline std::string describe(cudaError_t status) {
  return std::string(cudaGetErrorName(status)) + ", " + cudaGetErrorString(status);
}

/// The runtime keeps the error of a failed call, and the next library call would report it as its
/// own. So the status of every call passes through here, which takes that error away.
inline cudaError_t taken(cudaError_t status) {
  if (status != cudaSuccess) static_cast<void>(cudaGetLastError());
  return status;
}

[[noreturn]] inline void throw_out_of_memory() {
  throw OutOfMemory(
      "max-memory", "the GPU ran out of memory",
      "lower " + mention("max-memory") + ", take a smaller N, or use " + mention("backend", "cpu"));
}

/// The process that has started CUDA, or 0.
inline std::atomic<pid_t> cuda_owner = 0;

inline void refuse_if_forked() {
  if (cuda_owner == 0 || cuda_owner == getpid()) return;
  throw DeviceUnavailable(
      "backend", "CUDA was started before this process was forked, and does not survive that",
      "start workers afresh, as multiprocessing's spawn and forkserver do, or use " +
          mention("backend", "cpu"));
}

/// Any call that finds a driver starts CUDA, and this is always the first.
inline cudaError_t count_devices(int& count) {
  const cudaError_t status = taken(cudaGetDeviceCount(&count));
  if (status == cudaSuccess && count > 0 && cuda_owner == 0) cuda_owner = getpid();
  return status;
}

[[noreturn]] inline void throw_failure(const std::string& cause) {
  refuse_if_forked();
  throw Error("backend", cause, "run `robin-gpu selftest`, or use " + mention("backend", "cpu"));
}

inline void check(cudaError_t status, const char* doing) {
  if (taken(status) == cudaSuccess) return;
  if (status == cudaErrorMemoryAllocation) throw_out_of_memory();
  throw_failure(std::string("CUDA failed while ") + doing + " (" + describe(status) + ")");
}

inline std::string version_text(int version) {
  return std::to_string(version / 1000) + "." + std::to_string(version % 1000 / 10);
}

/// The newest CUDA that the driver supports; 0 without a driver.
inline int driver_version() {
  int version = 0;
  return taken(cudaDriverGetVersion(&version)) == cudaSuccess ? version : 0;
}

[[noreturn]] inline void refuse_device(const std::string& cause, const Message& remedy) {
  throw DeviceUnavailable("device", cause, remedy);
}

/// Makes `device` current, checks that it can run `kernel`, and returns its description.
template <class Kernel>
std::string open_device(int device, Kernel* kernel) {
  refuse_if_forked();
  int count = 0;
  cudaError_t status = count_devices(count);
  const bool no_driver = status == cudaErrorInsufficientDriver && driver_version() == 0;
  if (no_driver || status == cudaErrorStubLibrary) {
    refuse_device("no NVIDIA driver is installed", "install one to use a GPU");
  }
  if (status == cudaErrorInsufficientDriver) {
    refuse_device("the NVIDIA driver is too old: it supports CUDA " +
                      version_text(driver_version()) + " and this build needs " +
                      version_text(CUDART_VERSION),
                  "update it, or build with an older toolkit");
  }
  if (status == cudaErrorNoDevice || (status == cudaSuccess && count == 0)) {
    refuse_device("no CUDA device is visible", "check nvidia-smi and CUDA_VISIBLE_DEVICES");
  }
  if (status != cudaSuccess) {
    refuse_device("the NVIDIA driver does not start (" + describe(status) + ")",
                  "check nvidia-smi");
  }
  if (device < 0 || device >= count) {
    refuse_device("there is no CUDA device " + std::to_string(device),
                  mention("device") + " runs from 0 to " + std::to_string(count - 1));
  }

  cudaDeviceProp properties{};
  check(cudaGetDeviceProperties(&properties, device), "reading the device's properties");
  const std::string name = properties.name;
  const std::string architecture = std::to_string(10 * properties.major + properties.minor);
  status = taken(cudaSetDevice(device));
  cudaFuncAttributes attributes{};
  if (status == cudaSuccess) status = taken(cudaFuncGetAttributes(&attributes, kernel));
  const std::string rebuild = "build again with -DCMAKE_CUDA_ARCHITECTURES=" + architecture;
  if (status == cudaErrorUnsupportedPtxVersion) {
    refuse_device(
        "this build has only PTX for the " + name + ", which its driver is too old to compile",
        "update the driver, or " + rebuild);
  }
  if (status == cudaErrorNoKernelImageForDevice || status == cudaErrorInvalidDeviceFunction) {
    const bool dropped = CUDART_VERSION >= 13000 && 10 * properties.major + properties.minor < 75;
    refuse_device("this build has no code for the " + name + " (sm_" + architecture + ")",
                  (dropped ? "CUDA 13 cannot make any, so install CUDA 12 and " : "") + rebuild);
  }
  if (status == cudaErrorMemoryAllocation) throw_out_of_memory();
  if (status != cudaSuccess) {
    refuse_device("the " + name + " cannot be opened (" + describe(status) + ")",
                  "it may be in use, so try another " + mention("device"));
  }
  return name + " (sm_" + architecture + ")";
}

}  // namespace robin::gpu
