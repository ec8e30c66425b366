// Comes before Highway. The kernels keep arrays of vectors, which SVE's sizeless types cannot be;
// NEON serves those processors.
#pragma once

#ifndef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#endif
