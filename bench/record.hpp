// A benchmark record in JSON, and tables of one or several.
#pragma once

#include "bench/measure.hpp"
#include "front/answer.hpp"

namespace robin::bench {

front::Json make_record(const Chain& chain, const Backend& backend,
                        const std::vector<Measurement>& measurements);

std::string record_table(const front::Json& record, bool as_csv);

/// Nanoseconds per state, with a column for each record.
std::string merged_text(const std::vector<std::string>& paths, bool as_csv);

}  // namespace robin::bench
