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

auto state_partners(const Keywords& keywords, const Array<const std::uint64_t>& words) {
  const auto [sector, nodes] = front::read_sized_sector(settings_of(keywords));
  return array_of(link_partners(sector, nodes, {words.data(), words.size()}));
}

/// Of words, or of the characters of patterns.
template <class Item, class View>
auto state_ranks(const Keywords& keywords, const Array<const Item>& states) {
  const auto [sector, nodes] = front::read_sized_sector(settings_of(keywords));
  return array_of(link_ranks(
      sector, nodes,
      View(reinterpret_cast<typename View::const_pointer>(states.data()), states.size())));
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

/// h_L, the bonds and h, at which H is this operator; none if it is no sum of generators.
std::vector<double> couplings_in_order(const Keywords& keywords) {
  auto [all, edge, left_edge] = couplings_of(front::read_matrix_job(settings_of(keywords)));
  if (!edge) return {};
  all.insert(all.begin(), *left_edge);
  all.push_back(*edge);
  return all;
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
      .def("state_partners", state_partners)
      .def("word_ranks", state_ranks<std::uint64_t, std::span<const std::uint64_t>>)
      .def("pattern_ranks", state_ranks<std::uint8_t, std::string_view>)
      .def("couplings", couplings_in_order)
      .def("draw_states", draw_states)
      .def("matrix", sparse_matrix);
}

}  // namespace robin::python
