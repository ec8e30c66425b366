// What a job says on its way, and how it hears that it should stop.
#pragma once

#include "robin/errors.hpp"
#include "robin/types.hpp"

namespace robin {

inline void note(const Options& options, const Message& message) {
  if (options.notify) options.notify(Severity::kNote, message.text(options.spelling));
}

inline void warn(const Options& options, const Message& message) {
  if (options.notify) options.notify(Severity::kWarning, message.text(options.spelling));
}

inline void throw_if_cancelled(const Options& options) {
  if (options.cancelled && options.cancelled()) throw Cancelled("the job was stopped");
}

}  // namespace robin
