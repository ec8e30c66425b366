#include "bench/report.hpp"

#include <fmt/format.h>

#include "bench/record.hpp"
#include "engine/selftest.hpp"
#include "io/atomic_file.hpp"

namespace robin::bench {

front::Json write_report(const ReportJob& job) {
  const Subject& first = job.subjects.front();
  const Index free_memory = first.backend.free_memory();
  std::vector<Check> checks;
  std::vector<Measurement> measurements;
  std::vector<std::string> failures;
  const auto write = [&](const std::string& unfinished) {
    front::Json record = make_record(first.chain, first.backend, measurements);
    record.update({{"free_memory_bytes", free_memory},
                   {"checks", front::checks_json(checks)},
                   {"failures", failures}});
    if (!unfinished.empty()) record["failures"].push_back(unfinished + ": did not finish");
    AtomicFile file(job.path);
    file.write(record.dump(2) + "\n");
    file.commit();
    return record;
  };
  const auto take_part = [&](const std::string& name, const std::function<void()>& run) {
    write(name);
    job.note("running " + name);
    try {
      run();
    } catch (const Error& error) {
      failures.push_back(name + ": " + error.what());
    }
  };

  take_part("the self-test", [&] {
    checks = selftest(first.backend);
    if (!std::ranges::all_of(checks, &Check::passed)) throw Error("some checks have failed");
  });
  for (const Subject& subject : job.subjects) {
    const auto measure = [&](const char* what,
                             const std::function<std::vector<Measurement>()>& run) {
      take_part(fmt::format("{} at N = {}", what, subject.nodes),
                [&] { std::ranges::copy(run(), std::back_inserter(measurements)); });
    };
    measure("the kernels", [&] { return measure_kernels(subject, true); });
    measure("the solves", [&] { return measure_solves(subject, job.arguments, false); });
    measure("the sweep", [&] { return measure_sweep(subject); });
  }
  return write("");
}

}  // namespace robin::bench
