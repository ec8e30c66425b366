// Runs a scan on all the hardware.
#pragma once

#include "engine/hardware.hpp"
#include "scan/tasks.hpp"

namespace robin {

/// Of the largest solve, or of the small ones side by side.
double peak_memory(const Scan& scan, const ScanForecast& forecast, const Backend& backend);

/// `gpus` are the devices to use; with Hardware::kCuda the CPU solves nothing. The callbacks of
/// the options are called from the workers, `progress` from one at a time. The result lacks its
/// plan and its store.
ScanResult run_scan(const Scan& scan, Store& store,
                    const std::vector<std::unique_ptr<Backend>>& gpus);

}  // namespace robin
