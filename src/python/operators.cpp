// Link states, and the operators on them.
#include <mutex>

#include "front/answers.hpp"
#include "model/boundary_kind.hpp"
#include "output/drawing.hpp"
#include "python/bindings.hpp"

namespace robin::python {
namespace {

/// Consecutive states of one sector.
struct StateRange : front::SizedSector {
  explicit StateRange(const Settings& settings)
      : front::SizedSector(front::read_sized_sector(settings)),
        first(static_cast<std::int64_t>(settings.get("first", parse_seed).value_or(0))) {
    if (const auto given = settings.count("limit")) limit = *given;
  }

  std::vector<LinkState> states() const { return link_states(sector, nodes, limit, first); }

  std::int64_t first;
  std::int64_t limit = INT64_MAX;
};

/// An answer that shows the first few states and has none in its JSON; the words of them all; and
/// the rank of the first.
auto state_words(const Keywords& keywords) {
  constexpr std::int64_t kShown = 60;
  const StateRange range(settings_of(keywords));
  auto words = link_words(range.sector, range.nodes, range.limit, range.first);
  const auto shown =
      link_states(range.sector, range.nodes, std::min(kShown, range.limit), range.first);
  Answer answer = front::answer_to(range.sector, range.nodes, shown, front::StateListing::kCsv);
  front::TextTable listed{{"rank", "word", "pattern"}};
  for (const front::Json& state : answer.table.records())
    listed.rows.push_back({state["rank"].dump(), state["word"], state["pattern"]});
  answer.page << std::move(listed);
  if (words.size() > shown.size())
    answer.page << "… and " + front::grouped(words.size() - shown.size()) + " more\n";
  return std::tuple(std::move(answer), array_of(std::move(words)), range.first);
}

/// The characters of the patterns of `count` states, one pattern after the other.
auto state_patterns(const Keywords& keywords, std::int64_t count) {
  constexpr std::int64_t kAtOnce = 4096;
  const StateRange range(settings_of(keywords));
  std::vector<std::uint8_t> letters;
  letters.reserve(count * range.nodes);
  for (std::int64_t done = 0; done < count; done += kAtOnce) {
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    for (const LinkState& state : link_states(range.sector, range.nodes,
                                              std::min(kAtOnce, count - done), range.first + done))
      letters.insert(letters.end(), state.pattern.begin(), state.pattern.end());
  }
  return array_of(std::move(letters));
}

std::string draw_states(const Keywords& keywords) {
  const StateRange range(settings_of(keywords));
  return front::draw_in_svg(range.states(), kind_of(range.sector).has_left_links);
}

auto sparse_matrix(const Keywords& keywords, nb::handle listener) {
  const Settings settings = settings_of(keywords);
  MatrixJob job = front::read_matrix_job(settings);
  Watch watch(listener, settings, job.options);
  SparseMatrix matrix = watch.without_gil([&] { return run(job); });
  return std::tuple(array_of(std::move(matrix.values)), array_of(std::move(matrix.rows)),
                    array_of(std::move(matrix.starts)));
}

/// Python's threads may share it.
class SharedOperator {
 public:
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

}  // namespace

void bind_operators(nb::module_& module) {
  nb::class_<SharedOperator>(module, "Operator")
      .def(nb::init<const Keywords&, nb::handle>())
      .def_prop_ro("dimension", &SharedOperator::dimension)
      .def("apply", &SharedOperator::apply, nb::arg("x").noconvert(), nb::arg("y").noconvert(),
           nb::arg("transposed"));
  module.def("states", state_words)
      .def("state_patterns", state_patterns)
      .def("draw_states", draw_states)
      .def("matrix", sparse_matrix);
}

}  // namespace robin::python
