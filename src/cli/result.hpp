// A command's answer in each format, and the parts that several commands share.
#pragma once

#include <nlohmann/json.hpp>

#include "cli/context.hpp"
#include "cli/output/digits.hpp"
#include "cli/output/table.hpp"
#include "engine/traffic.hpp"
#include "engine/verify.hpp"

namespace robin::cli {

using Json = nlohmann::ordered_json;

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

struct Result {
  explicit Result(const std::string& command);

  Json json;
  std::string text;
  Table csv;
  ExitStatus status = kDone;

  void describe(const Chain& chain);
  void describe(const char* engine, const Options& options, const Capacity& capacity);
  void add_forecast(const Forecast& forecast, const Options& options, const Capacity& capacity);
  /// What a rank would exchange at the largest size. `load` is asked only if there are several.
  void add_traffic(const Capacity& capacity, int nodes, const std::function<RankLoad()>& load);
  void add_verification(const Verification& verification, const Context& context);
  /// Warns of levels that are unconverged or ill-conditioned, and sets the status.
  void judge(const Eigenvalues& found, int nodes, const Context& context);

  /// Prints it in the chosen format, and returns the status.
  int emit(Context& context) const;
};

Json parameters_json(const Sector& sector);

}  // namespace robin::cli
