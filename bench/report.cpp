#include "bench/report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstring>
#include <deque>
#include <sstream>

#include "bench/record.hpp"
#include "bench/report_parts.hpp"
#include "bench/stopwatch.hpp"
#include "bench/toolkit.hpp"
#include "cli/console.hpp"
#include "storage/atomic_file.hpp"
#include "system/process.hpp"

namespace robin::bench {
namespace {

using front::Json;
using Command = std::vector<std::string>;

/// A part may take this share of the time that is left, so one that hangs leaves the rest enough.
constexpr double kShareOfAPart = 1.0 / 3;
/// Of the time limit: for killing the last part, and for writing the file.
constexpr double kSecondsToFinish = 2;
constexpr std::size_t kMostOutputBytes = 8000;
/// If the device cannot even be asked for its memory. It fits any GPU.
constexpr int kSafeNodes = 20;

struct Part {
  std::string title;
  Command command;
};

struct Ending {
  std::optional<int> status;  // empty if it was killed
  std::string output;         // all but its findings

  std::string last_line() const {
    const std::string text = output.substr(0, output.find_last_not_of('\n') + 1);
    const std::string line = text.substr(text.rfind('\n') + 1);
    const std::size_t label = line.find("error: ");
    return label == std::string::npos ? line : line.substr(label + std::strlen("error: "));
  }
};

class Report {
 public:
  explicit Report(const ReportJob& job)
      : job_(job),
        program_(std::filesystem::read_symlink("/proc/self/exe")),
        device_{{"backend", job.backend}, {"device", "unknown"}, {"driver", "unknown"}},
        sizes_{job.sizes.empty() ? std::vector{kSafeNodes} : job.sizes} {}

  Json run() {
    { const AtomicFile writable(job_.path); }
    const Ending described =
        run_part({"the device", own_part("device", job_.sizes)}, kShareOfAPart);
    if (described.status == cli::kBadInput) throw InvalidInput(described.last_line());
    if (described.status == cli::kNoResources) throw DeviceUnavailable(described.last_line());
    plan_parts();
    while (!waiting_.empty() && seconds_left() > 0 && !job_.cancelled()) {
      write();
      const Part part = waiting_.front();
      waiting_.pop_front();
      run_part(part, std::max(kShareOfAPart, 1 / static_cast<double>(waiting_.size() + 1)));
    }
    return write();
  }

 private:
  bool is_on_cpu() const { return device_["backend"] == "cpu"; }
  double seconds_left() const { return job_.time_limit - kSecondsToFinish - watch_.seconds(); }

  Command own_part(const std::string& name, const std::vector<int>& sizes = {}) const {
    Command command{
        program_,    "report",           "--part",       name,
        "--backend", device_["backend"], "--time-limit", fmt::format("{:f}", job_.time_limit)};
    if (!sizes.empty())
      command.insert(command.end(), {"--N", fmt::format("{}", fmt::join(sizes, ","))});
    command.insert(command.end(), job_.arguments.begin(), job_.arguments.end());
    return command;
  }

  /// The most telling first: whether it is right, at a small and at the largest size, and then how
  /// fast it is.
  void plan_parts() {
    const auto add = [&](const char* name, const char* title, int nodes) {
      const Part part{fmt::format("{} at N = {}", title, nodes), own_part(name, {nodes})};
      if (nodes > 0 && std::ranges::count(waiting_, part.title, &Part::title) == 0)
        waiting_.push_back(part);
    };
    const auto add_link_parts = [&](int nodes) {
      add("link", "the link engine's solve", nodes);
      add("kernels", "our kernels", nodes);
    };
    const std::vector<int>& sizes = sizes_.nodes;
    waiting_.push_back({"the self-test", own_part("selftest")});
    add_link_parts(sizes.front());
    add_link_parts(sizes.back());
    add("eigenvector", "an eigenvector", sizes_.eigenvector);
    add("stored", "the stored matrix", sizes_.stored);
    add_suites();
    add("jobs", "the real jobs", sizes_.jobs);
    add_sanitizer();
    for (const int nodes : sizes) {
      if (!is_on_cpu() && nodes != sizes.front()) add("shapes", "the further shapes", nodes);
    }
    add("sweep", "the sweep", sizes.front());
    for (const int nodes : sizes) {
      add_link_parts(nodes);
      if (row_of(Engine::kSpin).serves(job_.chain.boundary()))
        add("spin", "the spin engine's solve", nodes);
    }
    add("plain", "the plain kernel", sizes_.stored);
  }

  void add_suites() {
    const std::filesystem::path suites = program_.parent_path() / "robin-gpu-tests";
    if (!std::filesystem::exists(suites))
      return add_note(
          "the test suites did not run, since robin-gpu-tests is not beside this program");
    waiting_.push_back(
        {"the test suites",
         {suites, "--gtest_brief=1", is_on_cpu() ? "cpu" : std::to_string(job_.device)}});
  }

  void add_sanitizer() {
    const auto sanitizer = find_cuda_program("compute-sanitizer");
    if (!sanitizer) return add_note("compute-sanitizer was not found, and did not run");
    if (is_on_cpu()) return add_note(*sanitizer + " did not run, since it is for a GPU");
    for (const std::string tool : {"memcheck", "racecheck"}) {
      Command command = own_part("selftest");
      command.insert(command.begin(),
                     {*sanitizer, "--tool", tool, "--error-exitcode", "1", "--print-limit", "20"});
      waiting_.push_back({"the self-test under " + tool, command});
    }
  }

  void add_note(const std::string& note) {
    if (std::ranges::count(notes_, note) == 0) notes_.push_back(note);
  }

  Ending run_part(const Part& part, double share) {
    job_.note("running " + part.title);
    const double allowed = share * seconds_left();
    const Stopwatch watch;
    const ScratchFile out;
    const ScratchFile err;
    Ending ending{cli::kFailed, ""};
    try {
      ending.status =
          Process(part.command, {-1, out.descriptor(), err.descriptor()}, true).wait_until([&] {
            return watch.seconds() > allowed || job_.cancelled();
          });
      ending.output = take_findings(out.contents(), part.title) + err.contents();
    } catch (const Error& error) {
      ending.output = error.what();
    }
    const std::string verdict = verdict_on(ending, watch.seconds());
    const std::size_t skipped =
        ending.output.size() - std::min(ending.output.size(), kMostOutputBytes);
    parts_.push_back({{"name", part.title},
                      {"result", verdict},
                      {"seconds", watch.seconds()},
                      {"output", ending.output.substr(skipped)}});
    if (ending.status != 0) failures_.push_back(part.title + ": " + verdict);
    return ending;
  }

  static std::string verdict_on(const Ending& ending, double seconds) {
    constexpr int kFirstSignal = 128;
    if (!ending.status) return fmt::format("was stopped after {:.0f} s", seconds);
    if (*ending.status > kFirstSignal)
      return fmt::format("crashed ({})", strsignal(*ending.status - kFirstSignal));
    return *ending.status == 0 ? "passed" : "failed: " + ending.last_line();
  }

  /// Returns the other lines.
  std::string take_findings(const std::string& printed, const std::string& title) {
    std::string others;
    std::istringstream lines(printed);
    for (std::string line; std::getline(lines, line);) {
      Json finding = Json::parse(line, nullptr, false);
      if (finding.contains("measurement")) {
        add_measurement(measurement_from(finding["measurement"]));
      } else if (finding.contains("check")) {
        finding["check"]["part"] = title;
        checks_.push_back(finding["check"]);
      } else if (finding.contains("note")) {
        add_note(finding["note"]);
      } else if (finding.contains("device")) {
        device_ = finding["device"];
      } else if (finding.contains("sizes")) {
        sizes_ = nlohmann::json(finding["sizes"]).get<ReportSizes>();
      } else {
        others += line + '\n';
      }
    }
    return others;
  }

  /// Each rival races the link step, of which the best time counts.
  void add_measurement(const Measurement& made) {
    const auto same = std::ranges::find_if(measurements_, [&](const Measurement& m) {
      return m.nodes == made.nodes && m.name == made.name;
    });
    if (same == measurements_.end()) return measurements_.push_back(made);
    same->seconds = std::min(same->seconds, made.seconds);
  }

  Json write() {
    std::ranges::stable_sort(measurements_, {}, &Measurement::nodes);
    Json record = make_record(job_.chain, device_, measurements_);
    record.update(
        {{"checks", checks_}, {"parts", parts_}, {"notes", notes_}, {"failures", failures_}});
    for (const Part& part : waiting_) record["failures"].push_back(part.title + ": did not finish");
    AtomicFile file(job_.path);
    file.write(record.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");
    file.commit();
    return record;
  }

  const ReportJob& job_;
  Stopwatch watch_;
  std::filesystem::path program_;
  Json device_;
  ReportSizes sizes_;
  std::deque<Part> waiting_;
  std::vector<Measurement> measurements_;
  std::vector<Json> checks_;
  std::vector<Json> parts_;
  std::vector<std::string> notes_;
  std::vector<std::string> failures_;
};

}  // namespace

Json write_report(const ReportJob& job) { return Report(job).run(); }

}  // namespace robin::bench
