// What is known without a solve.
#include "front/answers.hpp"
#include "python/bindings.hpp"

namespace robin::python {
namespace {

Answer describe_sector(const Keywords& keywords) {
  const NamedSector named = sector_named(front::read_grid(settings_of(keywords)));
  Answer answer;
  answer.describe(named.sector);
  answer.json["parity"] = named.parities.size() == 1 ? name_of(named.parities[0]) : "both";
  return answer;
}

Answer exact_energies_of(const Keywords& keywords) {
  const EnergiesJob job = front::read_energies_job(settings_of(keywords));
  return front::answer_to(job, run(job));
}

Answer kac_table(const Keywords& keywords) {
  const KacJob job = front::read_kac_job(settings_of(keywords));
  const nb::gil_scoped_release release;
  return front::answer_to(job, run(job), keywords.contains("N"));
}

Answer logarithmic_limit(const Keywords& keywords) {
  const LogarithmicLimitJob job = front::read_limit_job(settings_of(keywords));
  return front::answer_to(job, run(job));
}

std::tuple<int, int, double, double, double> spin_form_of(const Keywords& keywords) {
  const auto [sector, nodes] = front::read_sized_sector(settings_of(keywords));
  const SpinForm form = spin_form(sector, nodes);
  return {nodes, form.ones, form.wall_energy, form.first_field, form.last_field};
}

}  // namespace

void bind_closed_forms(nb::module_& module) {
  module.def("sector", describe_sector)
      .def("energies", exact_energies_of)
      .def("kac", kac_table)
      .def("logarithmic_limit", logarithmic_limit)
      .def("spin_form", spin_form_of);
}

}  // namespace robin::python
