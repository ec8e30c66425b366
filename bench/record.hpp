// A benchmark record in JSON, and tables of one or several.
#pragma once

#include "bench/measure.hpp"
#include "front/answer.hpp"

namespace robin::bench {

/// The keys of a record that describe the hardware.
front::Json describe_device(const Backend& backend);

front::Json make_record(const Chain& chain, const front::Json& device,
                        const std::vector<Measurement>& measurements);

std::string record_table(const front::Json& record, bool as_csv);

/// Nanoseconds per state, with a column for each record.
std::string merged_text(const std::vector<std::string>& paths, bool as_csv);

}  // namespace robin::bench
