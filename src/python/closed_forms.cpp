// What is known without a solve.
#include "front/answers.hpp"
#include "python/bindings.hpp"

namespace robin::python {
namespace {

Answer describe_sector(const Keywords& keywords) {
  const NamedSector named = front::read_sector(settings_of(keywords));
  Answer answer;
  answer.describe(named.sector);
  answer.json["parity"] = named.parities.size() == 1 ? name_of(named.parities[0]) : "both";
  return answer;
}

template <Answer (*kAnswer)(const Settings&)>
Answer answer_at_once(const Keywords& keywords) {
  const Settings settings = settings_of(keywords);
  const nb::gil_scoped_release release;
  return kAnswer(settings);
}

std::tuple<int, int, double, double, double> spin_form_of(const Keywords& keywords) {
  const auto [sector, nodes] = front::read_sized_sector(settings_of(keywords));
  const SpinForm form = spin_form(sector, nodes);
  return {nodes, form.ones, form.wall_energy, form.first_field, form.last_field};
}

}  // namespace

void bind_closed_forms(nb::module_& module) {
  module.def("sector", describe_sector)
      .def("energies", answer_at_once<front::energies_answer>)
      .def("kac", answer_at_once<front::kac_answer>)
      .def("spin_form", spin_form_of);
}

}  // namespace robin::python
