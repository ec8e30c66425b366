// The jobs that solve.
#include "front/answers.hpp"
#include "python/bindings.hpp"

namespace robin::python {
namespace {

// What a result has besides its answer.

nb::list extras_of(const auto& job, const WeightsResult& result) {
  nb::list sequences;
  for (const SequenceResult& sequence : result.sequences)
    sequences.append(front::answer_to(sequence, front::quantity_of(front::heading_of(job))));
  return sequences;
}

/// `block`, `left` and `right`, as flat arrays.
nb::tuple extras_of(const auto& /*job*/, SpectrumResult& result) {
  Eigenbasis basis = std::move(result.eigenbasis).value_or(Eigenbasis{});
  return nb::make_tuple(array_of(std::move(basis.block)), array_of(std::move(basis.left)),
                        array_of(std::move(basis.right)));
}

std::string extras_of(const CouplingJob& job, const CouplingResult& result) {
  return result.sizes.empty() ? "" : figure_json(panels_of(job, result));
}

/// The answer and its extras; with dry-run, only the answer to the forecast.
template <class Job, class... Saving>
nb::tuple answered(const Job& job, const Settings& settings, Watch& watch,
                   const Saving&... saving) {
  if (const auto ranks = front::dry_run_ranks(settings)) {
    return nb::make_tuple(
        front::answer_to(job, watch.without_gil([&] { return forecast(job, saving..., *ranks); })));
  }
  auto result = watch.without_gil([&] { return run(job, saving...); });
  Answer answer = front::answer_to(job, result);
  return nb::make_tuple(std::move(answer), extras_of(job, result));
}

template <auto kRead>
nb::tuple solve(const Keywords& keywords, nb::handle listener) {
  const Settings settings = settings_of(keywords);
  auto job = kRead(settings);
  Watch watch(listener, settings, job.options);
  return answered(job, settings, watch);
}

nb::tuple solve_spectrum(const Keywords& keywords, nb::handle listener,
                         const std::optional<Array<const double>>& start) {
  const Settings settings = settings_of(keywords);
  SpectrumJob job = front::read_spectrum_job(settings);
  if (start) job.start = {start->data(), start->size()};
  auto saving = front::read_checkpointing(settings);
  Watch watch(listener, settings, job.options);
  if (!saving) return answered(job, settings, watch);
  saving->may_overrun = [&] { return !watch.has_raised(); };
  return answered(job, settings, watch, *saving);
}

Answer run_selftest(const Keywords& keywords, nb::handle listener) {
  const Settings settings = settings_of(keywords);
  SelftestJob job{front::read_options(settings)};
  Watch watch(listener, settings, job.options);
  return front::answer_to(watch.without_gil([&] { return run(job); }));
}

using GivenSize = std::pair<int, std::vector<std::pair<double, double>>>;

Answer extrapolate_given(const Keywords& keywords, const std::vector<GivenSize>& given) {
  const Settings settings = settings_of(keywords);
  const NamedSector named = front::read_sector(settings);
  BoundaryEnergy boundary_energy{.is_fitted = settings.text("boundary-energy") == "fit"};
  if (!boundary_energy.is_fitted)
    boundary_energy.given = settings.get("boundary-energy", parse_number);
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
  return front::answer_to(extrapolate(named.sector, sizes, boundary_energy),
                          front::Quantity::kEnergy);
}

}  // namespace

void bind_solves(nb::module_& module) {
  module.def("weights", solve<front::read_weights_job>)
      .def("transfer_weights", solve<front::read_transfer_weights_job>)
      .def("spectrum", solve_spectrum, nb::arg("keywords"), nb::arg("listener"),
           nb::arg("start").none())
      .def("transfer", solve<front::read_transfer_job>)
      .def("coupling", solve<front::read_coupling_job>)
      .def("selftest", run_selftest)
      .def("extrapolate", extrapolate_given);
}

}  // namespace robin::python
