// Runs a scan on all the hardware.
#pragma once

#include "engine/hardware.hpp"
#include "scan/tasks.hpp"

namespace robin {

struct ScanOutcome {
  std::int64_t solved = 0;                     // sizes, in this run
  std::int64_t put_off = 0;                    // sizes that never found the memory
  std::map<std::string, std::int64_t> states;  // this shard's sequences, by status
  bool stopped = false;                        // by `Options::cancelled`
};

/// Of the largest solve, or of the small ones side by side.
double peak_memory(const Scan& scan, const ScanForecast& forecast, const Backend& backend);

/// `gpus` are the devices to use; with Hardware::kCuda the CPU solves nothing. The callbacks of
/// the options are called from the workers, `progress` from one at a time.
ScanOutcome run_scan(const Scan& scan, Store& store,
                     const std::vector<std::unique_ptr<Backend>>& gpus);

}  // namespace robin
