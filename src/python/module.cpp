// robin_gpu._core: keywords in, the library's jobs, and answers out. Its stub is _core.pyi.
#include <nanobind/ndarray.h>
#include <nanobind/stl/complex.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <mutex>

#include "front/coupling_answers.hpp"
#include "front/exact_answers.hpp"
#include "front/requests.hpp"
#include "front/scan_answers.hpp"
#include "front/sequence_answers.hpp"
#include "front/state_answers.hpp"
#include "python/watch.hpp"

namespace robin::python {
namespace {

using front::Answer;
using front::Settings;

/// Values are bytes, since a file's name need not be UTF-8.
using Keywords = std::map<std::string, nb::bytes>;

std::string string_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

Settings settings_of(const Keywords& keywords) {
  Settings settings;
  for (const auto& [name, value] : keywords) settings.set(name, string_of(value));
  return settings;
}

/// The array takes over the memory.
template <class T>
nb::ndarray<nb::numpy, T, nb::ndim<1>> array_of(std::vector<T> values) {
  auto owned = std::make_unique<std::vector<T>>(std::move(values));
  const nb::capsule owner(owned.get(),
                          [](void* held) noexcept { delete static_cast<std::vector<T>*>(held); });
  std::vector<T>& kept = *owned.release();
  return {kept.data(), {kept.size()}, owner};
}

std::vector<std::string> warnings_of(const Answer& answer) {
  std::vector<std::string> texts;
  for (const Message& warning : answer.warnings) texts.push_back(warning.text(as_keyword));
  return texts;
}

Answer describe_sector(const Keywords& keywords) {
  const NamedSector named = sector_named(front::read_grid(settings_of(keywords)));
  Answer answer;
  answer.describe(named.sector);
  answer.json["parity"] = named.parities.size() == 1 ? name_of(named.parities[0]) : "both";
  return answer;
}

/// The whole answer, and one for each sequence.
template <auto kRead>
std::pair<Answer, std::vector<Answer>> solve_sizes(const Keywords& keywords, nb::handle listener) {
  const Settings settings = settings_of(keywords);
  auto job = kRead(settings);
  Watch watch(listener, settings, job.options);
  const WeightsResult result = watch.without_gil([&] { return run(job); });
  const front::Heading heading = front::heading_of(job);
  std::vector<Answer> parts;
  for (const SequenceResult& sequence : result.sequences)
    parts.push_back(front::answer_to(sequence, front::quantity_of(heading)));
  return {front::answer_to(heading, result), std::move(parts)};
}

SpectrumJob read_eigenbasis_job(const Settings& settings) {
  SpectrumJob job = front::read_spectrum_job(settings);
  job.eigenbasis = job.vectors.has_value();
  return job;
}

/// The answer, and then `block`, `left` and `right` as flat arrays.
auto solve_spectrum(const Keywords& keywords, nb::handle listener) {
  const Settings settings = settings_of(keywords);
  SpectrumJob job = read_eigenbasis_job(settings);
  const auto saving = front::read_checkpointing(settings);
  Watch watch(listener, settings, job.options);
  SpectrumResult result = watch.without_gil([&] { return saving ? run(job, *saving) : run(job); });
  Answer answer = front::answer_to(front::heading_of(job), result);
  if (result.eigenbasis) answer.json["eigenvectors"]["side"] = name_of(*job.vectors);
  Eigenbasis basis = std::move(result.eigenbasis).value_or(Eigenbasis{});
  return std::tuple(std::move(answer), array_of(std::move(basis.block)),
                    array_of(std::move(basis.left)), array_of(std::move(basis.right)));
}

Answer forecast_spectrum(const Keywords& keywords, nb::handle listener) {
  const Settings settings = settings_of(keywords);
  SpectrumJob job = read_eigenbasis_job(settings);
  const int ranks = settings.count("ranks").value_or(0);
  Watch watch(listener, settings, job.options);
  return front::answer_to(front::heading_of(job),
                          watch.without_gil([&] { return forecast(job, ranks); }));
}

Answer solve_transfer(const Keywords& keywords, nb::handle listener) {
  const Settings settings = settings_of(keywords);
  TransferJob job = front::read_transfer_job(settings);
  Watch watch(listener, settings, job.options);
  return front::answer_to(front::heading_of(job), watch.without_gil([&] { return run(job); }));
}

Answer solve_coupling(const Keywords& keywords, nb::handle listener) {
  const Settings settings = settings_of(keywords);
  CouplingJob job = front::read_coupling_job(settings);
  Watch watch(listener, settings, job.options);
  return front::answer_to(job, watch.without_gil([&] { return run(job); }));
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

Answer list_states(const Keywords& keywords) {
  constexpr std::size_t kShown = 60;
  const Settings settings = settings_of(keywords);
  const auto [sector, nodes] = front::read_sized_sector(settings);
  const auto limit = settings.count("limit");
  const auto first = static_cast<std::int64_t>(settings.get("first", parse_seed).value_or(0));
  const nb::gil_scoped_release release;
  const auto states = link_states(sector, nodes, limit ? *limit : INT64_MAX, first);
  Answer answer = front::answer_to(sector, nodes, states, front::StateListing::kJson);
  const auto shown = std::span(states).first(std::min(kShown, states.size()));
  answer.page << front::answer_to(sector, nodes, shown, front::StateListing::kCsv).csv;
  if (states.size() > kShown)
    answer.page << "… and " + front::grouped(states.size() - kShown) + " more\n";
  return answer;
}

auto sparse_matrix(const Keywords& keywords, nb::handle listener) {
  const Settings settings = settings_of(keywords);
  MatrixJob job = front::read_matrix_job(settings);
  Watch watch(listener, settings, job.options);
  SparseMatrix matrix = watch.without_gil([&] { return run(job); });
  return std::tuple(array_of(std::move(matrix.values)), array_of(std::move(matrix.rows)),
                    array_of(std::move(matrix.starts)));
}

Answer read_stores(const std::vector<nb::bytes>& stores, nb::handle listener) {
  ReportJob job;
  for (const nb::bytes& store : stores) job.stores.emplace_back(string_of(store));
  Watch watch(listener, {}, job.options);
  return watch.without_gil([&] { return front::answer_to(run(job), false); });
}

std::tuple<int, int, double, double, double> spin_form_of(const Keywords& keywords) {
  const auto [sector, nodes] = front::read_sized_sector(settings_of(keywords));
  const SpinForm form = spin_form(sector, nodes);
  return {nodes, form.ones, form.wall_energy, form.first_field, form.last_field};
}

/// Python's threads may share it.
class SharedOperator {
 public:
  template <class T>
  using Array = nb::ndarray<T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

  SharedOperator(const Keywords& keywords, nb::handle listener)
      : operator_(build(settings_of(keywords), listener)) {}

  std::int64_t dimension() const { return operator_.dimension(); }

  void apply(const Array<const double>& x, const Array<double>& y, bool transposed) {
    const nb::gil_scoped_release release;
    const std::lock_guard lock(mutex_);
    if (transposed) return operator_.apply_transposed({x.data(), x.size()}, {y.data(), y.size()});
    operator_.apply({x.data(), x.size()}, {y.data(), y.size()});
  }

 private:
  static LinkOperator build(const Settings& settings, nb::handle listener) {
    MatrixJob job = front::read_matrix_job(settings);
    Watch watch(listener, settings, job.options);
    return watch.without_gil([&] { return LinkOperator(job); });
  }

  LinkOperator operator_;
  std::mutex mutex_;
};

/// Ours become the classes of the same names in robin_gpu.errors.
void translate_exception(const std::exception_ptr& thrown, void* /*payload*/) {
  const auto raise = [](const char* name, const Error& error) {
    const auto spelt = [](const Message& message) {
      const std::string text = message.text(as_keyword);
      return nb::bytes(text.data(), text.size()).attr("decode")("utf-8", "replace");
    };
    const nb::object type = nb::module_::import_("robin_gpu.errors").attr(name);
    const nb::object raised = type(spelt(error.message()));
    raised.attr("remedy") = spelt(error.remedy());
    if (!error.parameter().empty()) raised.attr("parameter") = spelt(mention(error.parameter()));
    PyErr_SetObject(type.ptr(), raised.ptr());
  };
  try {
    std::rethrow_exception(thrown);
  } catch (const InvalidInput& error) {
    raise("InvalidInput", error);
  } catch (const OutOfMemory& error) {
    raise("OutOfMemory", error);
  } catch (const std::bad_alloc&) {
    raise("OutOfMemory", front::out_of_memory());
  } catch (const DeviceUnavailable& error) {
    raise("DeviceUnavailable", error);
  } catch (const Error& error) {
    raise("Error", error);
  }
}

}  // namespace
}  // namespace robin::python

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param): the macro's own
  using namespace robin::python;
  nb::register_exception_translator(translate_exception);
  module.attr("version") = robin::version();
  nb::class_<Answer>(module, "Answer")
      .def_prop_ro("json", [](const Answer& answer) { return answer.json.dump(); })
      .def_prop_ro("text", [](const Answer& answer) { return answer.page.text(as_keyword); })
      .def_prop_ro("html", [](const Answer& answer) { return answer.page.html(as_keyword); })
      .def_prop_ro("header", [](const Answer& answer) { return answer.csv.header; })
      .def_prop_ro("rows", [](const Answer& answer) { return answer.csv.rows; })
      .def_prop_ro("warnings", warnings_of);
  nb::class_<SharedOperator>(module, "Operator")
      .def(nb::init<const Keywords&, nb::handle>())
      .def_prop_ro("dimension", &SharedOperator::dimension)
      .def("apply", &SharedOperator::apply, nb::arg("x").noconvert(), nb::arg("y").noconvert(),
           nb::arg("transposed"));
  module.def("sector", describe_sector)
      .def("weights", solve_sizes<robin::front::read_weights_job>)
      .def("transfer_weights", solve_sizes<robin::front::read_transfer_weights_job>)
      .def("spectrum", solve_spectrum)
      .def("forecast", forecast_spectrum)
      .def("transfer", solve_transfer)
      .def("coupling", solve_coupling)
      .def("extrapolate", extrapolate_given)
      .def("energies", exact_energies_of)
      .def("kac", kac_table)
      .def("logarithmic_limit", logarithmic_limit)
      .def("states", list_states)
      .def("matrix", sparse_matrix)
      .def("read_scan", read_stores)
      .def("spin_form", spin_form_of);
}
