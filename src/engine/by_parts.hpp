// The spin and Bethe engines on a boundary that has no spin form of its own. Its spectrum is a
// union of differences between sectors of one Robin edge, which those engines solve.
#pragma once

#include "engine/engines.hpp"

namespace robin {

const EngineRules& by_robin_parts(Engine engine);

}  // namespace robin
