#include <fmt/format.h>

#include "cli/commands/commands.hpp"
#include "front/requests.hpp"
#include "model/parameters.hpp"

namespace robin::cli {
namespace {

constexpr std::int64_t kMaxStates = 50'000'000;  // some 30 GB of text
constexpr std::int64_t kMaxJsonStates = 200'000;

front::Answer matrix_answer(const MatrixJob& job, const std::string& name) {
  front::Json entries = front::Json::array();
  for_each_entry(job, [&](std::int64_t row, std::int64_t column, double value) {
    entries.push_back({row + 1, column + 1, value});
  });
  front::Answer answer("matrix");
  answer.describe(job.sector);
  answer.describe(job.couplings);
  answer.add_size(job.sector, job.nodes);
  answer.json["operator"] = name;
  answer.json["entries"] = std::move(entries);
  return answer;
}

std::string matrix_market_header(const MatrixJob& job, const std::string& name) {
  std::int64_t count = 0;
  for_each_entry(job, [&](std::int64_t, std::int64_t, double) { ++count; });
  const auto boundary = named_boundary(job.sector);
  std::string where = boundary ? "boundary = " + *boundary + ", " : "";
  for (const Parameter* parameter : angles_first(parameters_of(job.sector)))
    where +=
        fmt::format("{} = {}, ", parameter->name, parameter->text(parameter->exact(job.sector)));
  if (!job.couplings.empty()) where += front::couplings_text(job.couplings) + ", ";
  return fmt::format(
      "%%MatrixMarket matrix coordinate real general\n% {0} at {1}N = {2}\n"
      "% Column j is the image of the state of rank j - 1 in `robin-gpu states`.\n{3} {3} {4}\n",
      name, where, job.nodes, *count_states(job.sector, job.nodes), count);
}

}  // namespace

int matrix_command(Context& context) {
  const MatrixJob job = front::read_matrix_job(context.settings);
  const std::string name = job.kind == MatrixJob::kSpinForm
                               ? "the spin form"
                               : context.settings.text("operator").value_or("H");
  const bool as_json = context.format() == "json";
  if (const auto states = count_states(job.sector, job.nodes);
      states > (as_json ? kMaxJsonStates : kMaxStates)) {
    throw InvalidInput(
        "N",
        fmt::format("{} states are too many to export: the limit is {}, or {} as JSON", *states,
                    kMaxStates, kMaxJsonStates),
        "take a smaller N");
  }
  if (as_json) return context.show(matrix_answer(job, name));

  const char separator = context.format() == "csv" ? ',' : ' ';
  std::string text = separator == ',' ? "row,column,value\n" : matrix_market_header(job, name);
  for_each_entry(job, [&](std::int64_t row, std::int64_t column, double value) {
    text += fmt::format("{0}{3}{1}{3}{2}\n", row + 1, column + 1, value, separator);
    if (text.size() > 1 << 20) context.print(std::exchange(text, {}));
  });
  context.print(text);
  return kDone;
}

}  // namespace robin::cli
