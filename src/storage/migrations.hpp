// From each released version of the stored formats to the newest, which is all that the rest of the
// code knows. docs/stored-formats.md lists the versions.
#pragma once

#include <istream>

#include "storage/checkpoint_format.hpp"
#include "storage/sqlite.hpp"

namespace robin {

inline constexpr int kStoreVersion = 5;

/// In one transaction.
void migrate_store(sqlite::Database& database);

/// Reads what follows the header. Empty, with nothing read, if that has today's form.
std::optional<CheckpointExtension> migrated_extension(const CheckpointHeader& header,
                                                      std::istream& file);

/// The solver's numbers, with those that their version lacks.
std::vector<double> migrated_state(const CheckpointHeader& header, std::vector<double> numbers);

}  // namespace robin
