// The exceptions that robin throws. Each message names the cause and a remedy.
#pragma once

#include <stdexcept>

namespace robin {

class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A parameter or an input file is not acceptable.
class InvalidInput : public Error {
 public:
  using Error::Error;
};

/// The job does not fit in the memory allowed, on the host or on the device.
class OutOfMemory : public Error {
 public:
  using Error::Error;
};

/// The GPU that was asked for cannot be used.
class DeviceUnavailable : public Error {
 public:
  using Error::Error;
};

/// `Options::cancelled` returned true.
class Cancelled : public Error {
 public:
  using Error::Error;
};

}  // namespace robin
