// robin_gpu._core: its answers, its errors, and its parts.
#include "python/bindings.hpp"
#include "storage/atomic_file.hpp"

namespace robin::python {
namespace {

std::vector<std::string> warnings_of(const Answer& answer) {
  std::vector<std::string> texts;
  texts.reserve(answer.warnings.size());
  for (const Message& warning : answer.warnings) texts.push_back(warning.text(as_keyword));
  return texts;
}

/// Whole or not at all, and never over a store or a checkpoint.
void write_file(const nb::bytes& path, const nb::bytes& content) {
  AtomicFile file(string_of(path));
  file.write({content.c_str(), content.size()});
  file.commit();
}

/// Ours become the classes of the same names in robin_gpu.errors.
void translate_exception(const std::exception_ptr& thrown, void* /*payload*/) {
  const auto raise = [](const char* name, const Error& error) {
    const auto spelt = [](const Message& message) { return python_text(message.text(as_keyword)); };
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
      .def_prop_ro("json", [](const Answer& answer) { return json_text(answer.json); })
      .def_prop_ro("text", [](const Answer& answer) { return answer.page.text(as_keyword); })
      .def_prop_ro("html", [](const Answer& answer) { return answer.page.html(as_keyword); })
      .def_prop_ro("latex", &Answer::latex)
      .def_prop_ro("table",
                   [](const Answer& answer) { return json_text(answer.table.typed_lists()); })
      .def_prop_ro("sizes",
                   [](const Answer& answer) { return json_text(answer.sizes.typed_lists()); })
      .def_prop_ro("warnings", warnings_of)
      .def_prop_ro("is_forecast",
                   [](const Answer& answer) { return answer.json.contains("dry_run"); });
  module.def("write_file", write_file);
  bind_solves(module);
  bind_closed_forms(module);
  bind_operators(module);
  bind_scans(module);
}
