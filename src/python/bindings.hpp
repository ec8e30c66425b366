// What the parts of robin_gpu._core share. Each takes keywords in, runs a job of the library, and
// gives its answer out. The stub of the module is _core.pyi.
#pragma once

#include <nanobind/ndarray.h>
#include <nanobind/stl/complex.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "front/answer.hpp"
#include "front/requests.hpp"
#include "python/watch.hpp"
#include "robin/figures.hpp"

namespace robin::python {

using front::Answer;
using front::Settings;

/// Values are bytes, since a file's name need not be UTF-8.
using Keywords = std::map<std::string, nb::bytes>;

inline std::string string_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

inline Settings settings_of(const Keywords& keywords) {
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

template <class T>
using Array = nb::ndarray<T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

/// A file's name may have put bytes into it that are no UTF-8.
inline std::string json_text(const front::Json& json) {
  return json.dump(-1, ' ', false, front::Json::error_handler_t::replace);
}

inline nb::object python_text(const std::string& text) {
  return nb::bytes(text.data(), text.size()).attr("decode")("utf-8", "replace");
}

/// For Matplotlib to draw. A series is its style, its colour, its label and then its points.
std::string figure_json(const std::vector<Panel>& panels);

void bind_solves(nb::module_& module);
void bind_closed_forms(nb::module_& module);
void bind_operators(nb::module_& module);
void bind_scans(nb::module_& module);

}  // namespace robin::python
