#include "front/answer.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "model/parameters.hpp"
#include "output/latex.hpp"

namespace robin::front {
namespace {

Cells names_of(const std::set<Engine>& engines) {
  Cells names;
  for (const Engine engine : engines) names.emplace_back(name_of(engine));
  return names;
}

void add_load(Answer& answer, const JobForecast& forecast, const RankLoad& worst) {
  for (const auto& [key, value] : {std::pair<const char*, double>{"ranks", forecast.ranks},
                                   {"vector_bytes", worst.vector},
                                   {"buffer_bytes", worst.buffers},
                                   {"received_bytes", worst.received},
                                   {"sent_bytes", worst.sent}}) {
    answer.add_value(key, static_cast<std::int64_t>(value));
  }
  if (worst.buffers == 0) {
    answer.page << fmt::format(
        "At N = {} there is too little to divide, so one rank does it all.\n", forecast.nodes);
    return;
  }
  answer.page << fmt::format(
      "At N = {}, a rank holds {} of each vector and {} of buffers{}.\nIn a step it receives at "
      "most {} and sends at most {}; in floats, half of that.\n",
      forecast.nodes, bytes_text(worst.vector), bytes_text(worst.buffers),
      forecast.platform.backend == "cuda" ? ", with as much on the host if MPI is not CUDA-aware"
                                          : "",
      bytes_text(worst.received), bytes_text(worst.sent));
}

}  // namespace

Heading heading_of(const SpectrumJob& job) {
  return {"spectrum", job.sector, job.options, job.nodes, {}, job.vectors, job.couplings};
}

Heading heading_of(const WeightsJob& job) { return {"weights", job.sector, job.options}; }

Heading heading_of(const TransferJob& job) {
  return {"transfer", job.sector, job.options, job.nodes, job.u};
}

Heading heading_of(const TransferWeightsJob& job) {
  return {"transfer", job.sector, job.options, std::nullopt, job.u};
}

Heading heading_of(const CouplingJob& job) { return {"coupling", sector_of(job), job.options}; }

Answer::Answer(const std::string& command)
    : json{{"schema", 1}, {"version", version()}, {"command", command}} {}

Answer::Answer(const Heading& heading, const Platform& platform) : Answer(heading.command) {
  describe(heading.sector);
  describe(heading.couplings);
  describe(heading.u ? "transfer" : name_of(heading.options.engine), heading.options, platform);
  if (heading.u) {
    json["parameters"]["u"] = *heading.u;
    page << "D(u) at u = " + angle_text(*heading.u) + "\n";
  }
  if (heading.nodes) add_size(heading.sector, *heading.nodes);
}

OutOfMemory out_of_memory() {
  return {"max-memory", "out of memory",
          "lower " + mention("max-memory") + ", or take a smaller N"};
}

std::string Answer::latex() const { return own_latex.empty() ? latex_of(table) : own_latex; }

Table checks_table(const std::vector<Check>& checks) {
  return Table(checks.size())
      .add({"name"}, checks, &Check::name)
      .add({"difference"}, checks, &Check::difference)
      .add({"allowed"}, checks, &Check::allowed)
      .add({"passed"}, checks, &Check::passed)
      .add({"failure"}, checks, &Check::failure);
}

Json parameter_json(const Parameter& parameter, const Sector& sector) {
  const double value = parameter.of(sector);
  if (parameter.kind == ValueKind::kParity) return parameter.text(value);
  return parameter.kind == ValueKind::kInteger ? Json(static_cast<int>(value)) : Json(value);
}

Json parameters_json(const Sector& sector) {
  Json json;
  for (const Parameter* parameter : parameters_of(sector))
    json[parameter->key] = parameter_json(*parameter, sector);
  if (const auto boundary = named_boundary(sector)) json["boundary"] = *boundary;
  return json;
}

std::string model_text(const Theory& theory) {
  return theory.model ? fmt::format("LM({},{})", theory.model->first, theory.model->second) : "";
}

void Answer::describe(const Theory& theory) {
  json["model"] = or_null(theory.model);
  json["central_charge"] = theory.central_charge;
}

void Answer::describe(const Sector& sector) {
  const Theory theory = theory_at(sector.lambda);
  json["parameters"] = parameters_json(sector);
  describe(theory);
  if (theory.model) page << model_text(theory) + "   ";
  if (const auto boundary = named_boundary(sector)) page << "boundary = " + *boundary + "   ";
  for (const Parameter* parameter : parameters_of(sector))
    page << fmt::format("{} = {}   ", parameter->symbol, parameter->text(parameter->exact(sector)));
  const auto& exact = theory.exact_central_charge;
  page << fmt::format("c = {}\n",
                      exact ? exact->text() : significant(theory.central_charge, 1e-10));
}

void Answer::describe(const char* engine, const Options& options, const Platform& platform) {
  json["parameters"].update(
      {{"levels", options.levels}, {"tol", options.tolerance}, {"seed", options.seed}});
  json.update({{"engine", engine}, {"backend", platform.backend}, {"hardware", platform.hardware}});
  page << fmt::format("{} engine on {} ({})\n", engine, platform.backend, platform.hardware);
}

std::string couplings_text(const OwnCouplings& couplings) {
  Cells parts;
  if (!couplings.bonds.empty())
    parts.push_back(fmt::format("J = {}", fmt::join(couplings.bonds, ", ")));
  if (couplings.edge) parts.push_back(fmt::format("h = {}", *couplings.edge));
  if (couplings.left_edge) parts.push_back(fmt::format("left h = {}", *couplings.left_edge));
  return fmt::format("{}", fmt::join(parts, "   "));
}

void Answer::describe(const OwnCouplings& couplings) {
  Json& parameters = json["parameters"];
  if (!couplings.bonds.empty()) parameters["bonds"] = couplings.bonds;
  if (couplings.edge) parameters["edge_coupling"] = *couplings.edge;
  if (couplings.left_edge) parameters["left_edge_coupling"] = *couplings.left_edge;
  if (!couplings.empty()) page << couplings_text(couplings) + "\n";
}

void Answer::add_size(const Sector& sector, int nodes) {
  const auto dimension = count_states(sector, nodes);
  json.update({{"N", nodes}, {"dimension", or_null(dimension)}});
  page << fmt::format("N = {}{}\n", nodes, dimension ? ", dimension " + grouped(dimension) : "");
}

void Answer::add_forecast(const JobForecast& forecast) {
  const auto text = [](std::int64_t bytes) { return bytes_text(static_cast<double>(bytes)); };
  const bool divided = forecast.ranks > 1;
  json["dry_run"] = true;
  add_value("memory_bytes", forecast.memory_bytes);
  add_value("seconds", forecast.seconds);
  page << fmt::format(
      "\nPeak memory {}{}{}. Roughly {} on {}.\n", text(forecast.memory_bytes),
      divided ? " for each rank" : "",
      forecast.memory_allowed ? ", of " + text(*forecast.memory_allowed) + " allowed" : "",
      duration_text(forecast.seconds),
      divided ? fmt::format("{} CPU cores, without the traffic", forecast.cores) : "the CPU");
  if (forecast.load) add_load(*this, forecast, *forecast.load);
}

Answer answer_to(const Heading& heading, const JobForecast& forecast) {
  Answer answer(heading, forecast.platform);
  if (heading.nodes) answer.json["vectors"] = forecast.vectors;
  answer.add_forecast(forecast);
  return answer;
}

std::string verdict_of(const Verification& verification) {
  std::string verdict = fmt::format(
      "{} against {}: the largest difference is {:.1e}, where the stated errors allow {:.1e}",
      verification.passed ? "Verified" : "VERIFICATION FAILED",
      fmt::join(verification.is_transposed ? Cells{"the transposed operator"}
                                           : names_of(verification.engines),
                " and "),
      verification.largest_difference, verification.allowed);
  if (verification.sizes_skipped == 0) return verdict;
  return fmt::format("{}. Only the {} smallest sizes could be checked", verdict,
                     verification.sizes_checked);
}

void Answer::add_verification(const std::optional<Verification>& verification) {
  if (!verification) return;
  json["verification"] = {{"engines", names_of(verification->engines)},
                          {"sizes_checked", verification->sizes_checked},
                          {"sizes_skipped", verification->sizes_skipped},
                          {"largest_difference", verification->largest_difference},
                          {"allowed", verification->allowed},
                          {"transposed", verification->is_transposed},
                          {"passed", verification->passed}};
  page << "\n" + verdict_of(*verification) + ".\n";
  is_doubtful = is_doubtful || !verification->passed;
}

}  // namespace robin::front
