// The exceptions that robin throws. Each names its cause, a remedy, and the parameter at fault.
#pragma once

#include <memory>
#include <stdexcept>

#include "robin/message.hpp"

namespace robin {

/// The base of all that robin throws.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  Error(const Message& cause, const Message& remedy) : Error("", cause, remedy) {}
  /// `parameter` is the one at fault, named as in a `Mention`.
  Error(std::string parameter, const Message& cause, const Message& remedy)
      : std::runtime_error(joined(cause, remedy).text()),
        parts_(std::make_shared<const Parts>(Parts{std::move(parameter), cause, remedy})) {}

  /// Empty if no single parameter is at fault.
  std::string parameter() const { return parts_ ? parts_->parameter : ""; }
  Message cause() const { return parts_ ? parts_->cause : Message(what()); }
  Message remedy() const { return parts_ ? parts_->remedy : Message(); }
  /// The cause and then the remedy. `what()` is this as C++ spells it.
  Message message() const { return joined(cause(), remedy()); }

 private:
  struct Parts {
    std::string parameter;
    Message cause;
    Message remedy;
  };

  static Message joined(const Message& cause, const Message& remedy) {
    return remedy.empty() ? cause : cause + "; " + remedy;
  }

  std::shared_ptr<const Parts> parts_;  // shared, so that copying an exception cannot throw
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
