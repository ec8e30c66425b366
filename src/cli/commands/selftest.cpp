#include "engine/selftest.hpp"

#include <fmt/core.h>

#include "cli/commands/commands.hpp"
#include "cli/result.hpp"
#include "kernels/cuda/cuda_backend.hpp"
#include "model/version.hpp"

namespace robin::cli {

int selftest_command(Context& context) {
  const auto backend =
      context.select(read_options(context.settings), [](const Capacity&) {}).backend;
  Result result("selftest");
  result.json.update({{"backend", backend->name()},
                      {"hardware", backend->hardware()},
                      {"compiler", kCompiler},
                      {"cuda", gpu::software_versions()},
                      {"checks", Json::array()}});
  result.csv.header = {"check", "difference", "allowed", "passed"};
  Table table{{"", "check", "difference", "allowed", ""}, "llrrl"};
  int failed = 0;
  for (const Check& check : selftest(*backend)) {
    failed += check.passed() ? 0 : 1;
    table.rows.push_back({check.passed() ? "ok" : "FAILED", check.name,
                          fmt::format("{:.1e}", check.difference),
                          fmt::format("{:.0e}", check.allowed), check.failure});
    result.csv.rows.push_back(
        {check.name, full(check.difference), full(check.allowed), truth(check.passed())});
    result.json["checks"].push_back({{"name", check.name},
                                     {"difference", check.difference},
                                     {"allowed", check.allowed},
                                     {"passed", check.passed()},
                                     {"failure", check.failure}});
  }
  result.json["passed"] = failed == 0;
  result.text =
      fmt::format("robin-gpu {}, {}, {}\n{} back end: {}; {} free\n\n{}\n{} passed, {} failed\n",
                  kVersion, kCompiler, gpu::software_versions(), backend->name(),
                  backend->hardware(), bytes_text(static_cast<double>(backend->free_memory())),
                  table.text(), std::ssize(table.rows) - failed, failed);
  if (failed > 0) result.status = kUnconverged;
  return result.emit(context);
}

}  // namespace robin::cli
