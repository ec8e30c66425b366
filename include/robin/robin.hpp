// The library. It prints nothing, never exits and keeps no global state. Calls may run side by
// side, but one LinkOperator serves one thread at a time. Failures are the types of errors.hpp.
//
// A job is a plain struct. `run` does it, and `forecast` says what it would take. Scans and
// checkpoints are in files.hpp.
#pragma once

#include "robin/coupling.hpp"
#include "robin/errors.hpp"
#include "robin/exact.hpp"
#include "robin/operators.hpp"
#include "robin/sectors.hpp"
#include "robin/selftest.hpp"
#include "robin/spectrum.hpp"
#include "robin/transfer.hpp"
#include "robin/weights.hpp"

namespace robin {

const char* version();

}  // namespace robin
