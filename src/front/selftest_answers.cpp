#include <fmt/format.h>

#include "front/answers.hpp"
#include "model/numbers.hpp"

namespace robin::front {

Answer answer_to(const SelftestResult& result) {
  const Platform& platform = result.platform;
  Answer answer("selftest");
  answer.table = checks_table(result.checks);
  answer.json.update({{"backend", platform.backend},
                      {"hardware", platform.hardware},
                      {"compiler", result.compiler},
                      {"cuda", result.cuda},
                      {"checks", answer.table.records()}});
  answer.csv_table = Table(answer.table).rename("name", "check");
  TextTable table{{"", "check", "difference", "allowed", ""}, "llrrl"};
  for (const Check& check : result.checks) {
    table.rows.push_back({check.passed() ? "ok" : "FAILED", check.name,
                          fmt::format("{:.1e}", check.difference),
                          fmt::format("{:.0e}", check.allowed), check.failure});
  }
  const auto passed = std::ranges::count_if(result.checks, &Check::passed);
  const auto failed = std::ssize(result.checks) - passed;
  answer.json["passed"] = failed == 0;
  answer.is_doubtful = failed > 0;
  answer.page << fmt::format("robin-gpu {}, {}, {}\n{} back end: {}; {} free\n\n", version(),
                             result.compiler, result.cuda, platform.backend, platform.hardware,
                             bytes_text(static_cast<double>(result.free_memory)))
              << std::move(table) << fmt::format("\n{} passed, {} failed\n", passed, failed);
  return answer;
}

}  // namespace robin::front
