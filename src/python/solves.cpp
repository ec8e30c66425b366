// The jobs that solve. With dry-run, each gives the answer to its forecast, and nothing else.
#include "front/answers.hpp"
#include "front/figure_json.hpp"
#include "python/bindings.hpp"

namespace robin::python {
namespace {

/// Empty if the job is to be run.
template <class Job, class... Saving>
std::optional<Answer> dry_run(const Job& job, const Settings& settings, Watch& watch,
                              const Saving&... saving) {
  const auto ranks = front::dry_run_ranks(settings);
  if (!ranks) return std::nullopt;
  return front::answer_to(front::heading_of(job),
                          watch.without_gil([&] { return forecast(job, saving..., *ranks); }));
}

/// The whole answer, and one for each sequence.
template <auto kRead>
std::pair<Answer, std::vector<Answer>> solve_sizes(const Keywords& keywords, nb::handle listener) {
  const Settings settings = settings_of(keywords);
  auto job = kRead(settings);
  Watch watch(listener, settings, job.options);
  if (auto forecast = dry_run(job, settings, watch)) return {std::move(*forecast), {}};
  const WeightsResult result = watch.without_gil([&] { return run(job); });
  const front::Heading heading = front::heading_of(job);
  std::vector<Answer> parts;
  for (const SequenceResult& sequence : result.sequences)
    parts.push_back(front::answer_to(sequence, front::quantity_of(heading)));
  return {front::answer_to(heading, result), std::move(parts)};
}

/// The answer, and then `block`, `left` and `right` as flat arrays.
nb::tuple solve_spectrum(const Keywords& keywords, nb::handle listener,
                         const std::optional<Array<const double>>& start) {
  const Settings settings = settings_of(keywords);
  SpectrumJob job = front::read_spectrum_job(settings);
  if (start) job.start = {start->data(), start->size()};
  auto saving = front::read_checkpointing(settings);
  Watch watch(listener, settings, job.options);
  if (saving) saving->may_overrun = [&] { return !watch.has_raised(); };
  if (auto forecast =
          saving ? dry_run(job, settings, watch, *saving) : dry_run(job, settings, watch))
    return nb::make_tuple(std::move(*forecast));
  SpectrumResult result = watch.without_gil([&] { return saving ? run(job, *saving) : run(job); });
  Answer answer = front::answer_to(front::heading_of(job), result);
  if (result.eigenbasis) answer.json["eigenvectors"]["side"] = name_of(*job.vectors);
  Eigenbasis basis = std::move(result.eigenbasis).value_or(Eigenbasis{});
  return nb::make_tuple(std::move(answer), array_of(std::move(basis.block)),
                        array_of(std::move(basis.left)), array_of(std::move(basis.right)));
}

std::tuple<Answer> solve_transfer(const Keywords& keywords, nb::handle listener) {
  const Settings settings = settings_of(keywords);
  TransferJob job = front::read_transfer_job(settings);
  Watch watch(listener, settings, job.options);
  if (auto forecast = dry_run(job, settings, watch)) return {std::move(*forecast)};
  return {front::answer_to(front::heading_of(job), watch.without_gil([&] { return run(job); }))};
}

/// The answer, and the JSON of its figure if any size was measured.
std::pair<Answer, std::optional<std::string>> solve_coupling(const Keywords& keywords,
                                                             nb::handle listener) {
  const Settings settings = settings_of(keywords);
  CouplingJob job = front::read_coupling_job(settings);
  Watch watch(listener, settings, job.options);
  if (auto forecast = dry_run(job, settings, watch)) return {std::move(*forecast), std::nullopt};
  const CouplingResult result = watch.without_gil([&] { return run(job); });
  if (result.sizes.empty()) return {front::answer_to(job, result), std::nullopt};
  return {front::answer_to(job, result), json_text(front::figure_json(panels_of(job, result)))};
}

Answer run_selftest(const Keywords& keywords, nb::handle listener) {
  const Settings settings = settings_of(keywords);
  SelftestJob job{front::read_options(settings)};
  Watch watch(listener, settings, job.options);
  return front::answer_to(watch.without_gil([&] { return run(job); }));
}

using GivenSize = std::pair<int, std::vector<std::pair<double, double>>>;

Answer extrapolate_given(const Keywords& keywords, const std::vector<GivenSize>& given) {
  const NamedSector named = sector_named(front::read_grid(settings_of(keywords)));
  std::vector<SizeEnergies> sizes;
  for (const auto& [nodes, levels] : given) {
    if (std::ranges::count(named.parities, parity_of(nodes)) == 0)
      throw InvalidInput("sizes",
                         std::string("these labels need ") + name_of(named.parities[0]) + " sizes",
                         "give the energies of that parity");
    sizes.push_back({nodes, {}});
    for (const auto& [energy, error] : levels) sizes.back().levels.push_back({energy, error});
  }
  const nb::gil_scoped_release release;
  return front::answer_to(extrapolate(named.sector, sizes), front::Quantity::kEnergy);
}

}  // namespace

void bind_solves(nb::module_& module) {
  module.def("weights", solve_sizes<front::read_weights_job>)
      .def("transfer_weights", solve_sizes<front::read_transfer_weights_job>)
      .def("spectrum", solve_spectrum, nb::arg("keywords"), nb::arg("listener"),
           nb::arg("start").none())
      .def("transfer", solve_transfer)
      .def("coupling", solve_coupling)
      .def("selftest", run_selftest)
      .def("extrapolate", extrapolate_given);
}

}  // namespace robin::python
