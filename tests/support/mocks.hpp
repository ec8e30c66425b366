// Hardware and file systems that misbehave.
#pragma once

#include "tests/support/helpers.hpp"

namespace robin::test {

/// The CPU, posing as a GPU. The hooks may spoil each operator, and refuse each allocation.
GpuFactory tampered_gpu(const std::function<void(BlockedPlan&)>& on_load,
                        const std::function<void(Index size)>& on_allocate = {});

/// The same, but it owns to being a CPU, whose steps no solve checks.
GpuFactory tampered_cpu(const std::function<void(BlockedPlan&)>& on_load);

/// Runs `work`, and whatever it starts, as on a cluster's file system: every lock fails with
/// `lock_error`, and a file has to have a name.
void without_locks(int lock_error, const std::function<void()>& work);

}  // namespace robin::test
