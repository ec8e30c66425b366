#include "python/watch.hpp"

#include <cmath>
#include <cstdlib>

namespace robin::python {

std::string as_keyword(const Mention& mention) {
  std::string name = mention.parameter;
  std::ranges::replace(name, '-', '_');
  const std::string& value = mention.value;
  if (value.empty()) return name;
  char* end = nullptr;
  const bool is_number = std::isfinite(std::strtod(value.c_str(), &end)) && *end == 0;
  return name + "=" + (is_number ? value : '"' + value + '"');
}

Watch::Watch(nb::handle listener, const front::Settings& settings, Options& options) {
  options.spelling = as_keyword;
  options.cancelled = [this, limit = settings.get("time-limit", parse_duration)] {
    if (std::this_thread::get_id() == caller_ && is_due(polled_)) {
      with_gil([] {
        if (PyErr_CheckSignals() != 0) throw nb::python_error();
      });
    }
    return has_raised_ ||
           (limit && std::chrono::duration<double>(Clock::now() - start_).count() >= *limit);
  };
  options.progress = [this, listener](double fraction) {
    if (is_due(reported_) || fraction >= 1) with_gil([&] { listener.attr("progress")(fraction); });
  };
  if (settings.flag("verbose")) {
    options.trace = [this, listener](const std::string& line) {
      with_gil([&] { listener.attr("trace")(line.c_str()); });
    };
  }
  options.notify = [this, listener](Severity severity, const std::string& message) {
    with_gil([&] {
      listener.attr("notify")(severity == Severity::kWarning,
                              nb::bytes(message.data(), message.size()));
    });
  };
}

bool Watch::is_due(Clock::time_point& last) {
  if (Clock::now() - last < std::chrono::milliseconds(100)) return false;
  last = Clock::now();
  return true;
}

void Watch::with_gil(const std::function<void()>& call) {
  const nb::gil_scoped_acquire acquire;
  if (has_raised_) return;
  try {
    call();
  } catch (const nb::python_error&) {
    raised_ = std::current_exception();
    has_raised_ = true;
  }
}

void Watch::rethrow_raised() const {
  if (raised_) std::rethrow_exception(raised_);
}

}  // namespace robin::python
