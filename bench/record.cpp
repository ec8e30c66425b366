#include "bench/record.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>

#include <fstream>

#include "commit.hpp"
#include "kernels/cuda/cuda_backend.hpp"
#include "model/version.hpp"

namespace robin::bench {
namespace {

using front::Json;

/// y ← x + y/2 reads two doubles and writes one.
constexpr double kStreamBytes = 24;

std::string sector_text(const Json& record) {
  const Json& p = record.at("parameters");
  return fmt::format(
      "λ = {}, w = {}, d = {}{}{}{}", angle_text(p.at("lambda").get<double>()),
      p.at("w").get<int>(), p.at("d").get<int>(),
      p.contains("beta12") ? ", β₁₂ = " + p.at("beta12").dump() : "",
      p.contains("left_links") ? ", " + p.at("left_links").get<std::string>() + " left links" : "",
      p.contains("boundary") ? ", boundary = " + p.at("boundary").get<std::string>() : "");
}

std::string machine_text(const Json& record) {
  return fmt::format("{}; {}; {}; commit {}", record.at("device").get<std::string>(),
                     record.at("driver").get<std::string>(),
                     record.at("compiler").get<std::string>(),
                     record.at("commit").get<std::string>());
}

double nanoseconds(const Json& entry) { return 1e9 / entry.at("states_per_second").get<double>(); }

/// Its name without the method.
std::string kind_of(const Measurement& m) { return m.name.substr(0, m.name.find(':')); }

/// What a measurement is compared with: our own, of the same kind and size.
bool is_yardstick(const Measurement& ours, const Measurement& other) {
  if (ours.nodes != other.nodes || ours.states != other.states || other.name.starts_with("set-up"))
    return false;
  if (other.name.starts_with(kJob)) return ours.name == kind_of(other) + ": link";
  return other.name.starts_with("solve")
             ? ours.name.starts_with("solve") && ours.name.ends_with(": link")
             : ours.name == kLinkStep;
}

/// The quickest of each sweep, which has one size and one precision.
Json best_of_sweeps(const std::vector<Measurement>& measurements) {
  std::map<std::pair<int, std::string>, const Measurement*> best;
  for (const Measurement& m : measurements) {
    if (!m.name.starts_with(kSweep)) continue;
    const Measurement*& quickest = best[{m.nodes, kind_of(m)}];
    if (quickest == nullptr || m.seconds < quickest->seconds) quickest = &m;
  }
  Json list = Json::array();
  for (const auto& [sweep, m] : best)
    list.push_back({{"name", m->name}, {"N", m->nodes}, {"seconds", m->seconds}});
  return list;
}

/// Over the jobs that have peers: the time of the faster peer over ours. Null if none has.
Json gains_of_jobs(const std::vector<Measurement>& measurements) {
  std::vector<double> gains;
  double logarithms = 0;
  for (const Measurement& ours : measurements) {
    double gain = HUGE_VAL;
    for (const Measurement& peer : measurements) {
      if (&peer != &ours && peer.name.starts_with(kJob) && is_yardstick(ours, peer))
        gain = std::min(gain, peer.seconds / ours.seconds);
    }
    if (gain < HUGE_VAL) logarithms += std::log(gains.emplace_back(gain));
  }
  if (gains.empty()) return nullptr;
  return {{"jobs", gains.size()},
          {"least", std::ranges::min(gains)},
          {"most", std::ranges::max(gains)},
          {"geometric_mean", std::exp(logarithms / static_cast<double>(gains.size()))}};
}

}  // namespace

Json describe_device(const Backend& backend) {
  return {{"backend", backend.name()},
          {"device", backend.hardware()},
          {"driver", gpu::software_versions()}};
}

Json make_record(const Chain& chain, const Json& device,
                 const std::vector<Measurement>& measurements) {
  Json record{{"schema", 1},
              {"version", kVersion},
              {"commit", kCommit},
              {"compiler", kCompiler},
              {"date", fmt::format("{:%F}", fmt::gmtime(std::time(nullptr)))}};
  record.update(device);
  record.update({{"parameters", front::parameters_json(chain.sector())},
                 {"measurements", Json::array()},
                 {"best", best_of_sweeps(measurements)}});
  if (const Json gains = gains_of_jobs(measurements); !gains.is_null()) record["gains"] = gains;
  for (const Measurement& m : measurements) {
    const auto states = static_cast<double>(m.states);
    Json entry{{"name", m.name},
               {"N", m.nodes},
               {"states", m.states},
               {"seconds", m.seconds},
               {"states_per_second", states / m.seconds}};
    if (!m.name.starts_with(kJob)) entry["memory_bytes_per_state"] = m.memory / states;
    if (m.setup_seconds)
      entry.update(
          {{"setup_seconds", *m.setup_seconds}, {"solve_seconds", m.seconds - *m.setup_seconds}});
    for (const Measurement& other : measurements) {
      if (is_yardstick(other, m)) entry["time_over_link"] = m.seconds / other.seconds;
      if (other.nodes == m.nodes && other.states == m.states && other.name == kBandwidth) {
        entry["streamed_bytes_per_state"] = kStreamBytes * m.seconds / other.seconds;
      }
    }
    if (m.name == kBandwidth) entry["bytes_per_second"] = kStreamBytes * states / m.seconds;
    record["measurements"].push_back(entry);
  }
  return record;
}

std::string record_table(const Json& record, bool as_csv) {
  front::TextTable table{{"N", "measurement", "seconds", "ns/state", "states/s", "held B/state",
                          "streamed B/state", "time/link", "set-up s", "solve s"},
                         "rlr"};
  for (const Json& entry : record["measurements"]) {
    const auto cell = [&](const char* key, const char* format) {
      return entry.contains(key) ? fmt::format(fmt::runtime(format), entry[key].get<double>()) : "";
    };
    table.rows.push_back(
        {entry["N"].dump(),
         entry["name"].get<std::string>() +
             (entry.contains("bytes_per_second")
                  ? fmt::format(", {:.1f} GB/s", entry["bytes_per_second"].get<double>() / 1e9)
                  : ""),
         cell("seconds", "{:#.4g}"), fmt::format("{:#.4g}", nanoseconds(entry)),
         cell("states_per_second", "{:.2e}"), cell("memory_bytes_per_state", "{:.1f}"),
         cell("streamed_bytes_per_state", "{:.0f}"), cell("time_over_link", "{:.2f}"),
         cell("setup_seconds", "{:#.4g}"), cell("solve_seconds", "{:#.4g}")});
  }
  if (as_csv) return table.csv();
  std::string best;
  for (const Json& entry : record["best"])
    best += fmt::format("\nThe best at N = {} is the {}", entry["N"].dump(),
                        entry["name"].get<std::string>());
  if (const auto gains = record.find("gains"); gains != record.end()) {
    best += fmt::format(
        "\nOver {} jobs, {:.1f} to {:.1f} times as fast as the faster peer, and {:.1f} as a "
        "geometric mean",
        gains->at("jobs").get<int>(), gains->at("least").get<double>(),
        gains->at("most").get<double>(), gains->at("geometric_mean").get<double>());
  }
  return fmt::format("{}\n{}\n\n{}{}", machine_text(record), sector_text(record), table.text(),
                     best.empty() ? "" : best + "\n");
}

std::string merged_text(const std::vector<std::string>& paths, bool as_csv) {
  std::map<std::tuple<std::string, int, std::string>, front::Cells> times;
  front::TextTable table{{"sector", "N", "measurement"}, "lrlr"};
  std::string legend = "Nanoseconds per state\n";
  for (std::size_t column = 0; column < paths.size(); ++column) {
    try {
      const Json record = Json::parse(std::ifstream(paths[column]));
      if (record.at("schema") != 1)
        throw InvalidInput(paths[column] + " is from a newer robin-bench; update this one");
      legend += fmt::format("  [{}] {}\n", column + 1, machine_text(record));
      table.header.push_back(as_csv ? record.at("device").get<std::string>()
                                    : fmt::format("[{}]", column + 1));
      for (const Json& entry : record.at("measurements")) {
        front::Cells& cells = times[{sector_text(record), entry.at("N").get<int>(),
                                     entry.at("name").get<std::string>()}];
        cells.resize(paths.size());
        cells[column] = fmt::format("{:.4g}", nanoseconds(entry));
      }
    } catch (const std::ios_base::failure&) {
      throw InvalidInput("cannot read " + paths[column] + "; name the --out of a benchmark");
    } catch (const Json::exception&) {
      throw InvalidInput(paths[column] +
                         " is missing or is no record; name the --out of a benchmark");
    }
  }
  for (const auto& [key, cells] : times) {
    table.rows.push_back({std::get<0>(key), std::to_string(std::get<1>(key)), std::get<2>(key)});
    table.rows.back().insert(table.rows.back().end(), cells.begin(), cells.end());
  }
  return as_csv ? table.csv() : legend + "\n" + table.text();
}

}  // namespace robin::bench
