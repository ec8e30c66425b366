#include "cli/program.hpp"

#include <unistd.h>

#include <csignal>
#include <iostream>

#include "cli/arguments.hpp"
#include "cli/launch_check.hpp"

namespace robin::cli {
namespace {

int dispatch(const Program& program, const std::vector<std::string>& typed,
             const Console& console) {
  if (typed.empty() && program.needs_arguments) {
    console.err << understand(program, {"--help"}).reply;
    return kBadInput;
  }
  auto [command, reply, settings, operands] = understand(program, typed);
  if (!reply.empty()) {
    console.out << reply;
    return kDone;
  }
  Context context(program.name, std::move(settings), std::move(operands), console);
  context.check_outputs_differ();
  context.choose_format(command->formats, !command->owns_out);
  if (console.before_solving && command->takes("backend")) console.before_solving(context);
  if (!command->owns_out) context.redirect();
  const int status = command->run(context);
  context.finish();
  return status;
}

}  // namespace

int run(const Program& program, const std::vector<std::string>& arguments, const Console& console) {
  return status_of(program, console, [&] { return dispatch(program, arguments, console); });
}

std::optional<Settings> settings_of_solve(const Program& program,
                                          const std::vector<std::string>& typed) {
  const Invocation asked = understand(program, typed);
  if (!asked.reply.empty() || !asked.command->takes("backend")) return std::nullopt;
  return asked.settings;
}

int status_of(const Program& program, const Console& console, const std::function<int()>& work) {
  const auto fail = [&](ExitStatus status, const Message& message) {
    console.err << program.name << ": error: " << message.text(as_flag) << '\n';
    return status;
  };
  try {
    return work();
  } catch (const InvalidInput& error) {
    return fail(kBadInput, error.message());
  } catch (const OutOfMemory& error) {
    return fail(kNoResources, error.message());
  } catch (const DeviceUnavailable& error) {
    return fail(kNoResources, error.message());
  } catch (const std::bad_alloc&) {
    return fail(kNoResources, front::out_of_memory().message());
  } catch (const Error& error) {
    return fail(kFailed, error.message());
  } catch (const std::exception& error) {
    return fail(kFailed, error.what());
  }
}

Console take_over_process() {
  std::signal(SIGXFSZ, SIG_IGN);  // a file-size quota is then an error like a full disk
  remove_drafts_on_signals();
  return {std::cout, std::cerr, isatty(STDERR_FILENO) == 1, nullptr, warn_of_repeated_work};
}

}  // namespace robin::cli
