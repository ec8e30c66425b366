// How a checkpoint begins (docs/stored-formats.md).
#pragma once

#include <array>
#include <string>

#include "solver/problem.hpp"

namespace robin {

inline constexpr std::uint32_t kCheckpointVersion = 6;

struct CheckpointHeader {
  char magic[8];
  std::uint32_t version;
  std::uint32_t checksum;        // of this header with this field zero, and of its extension
  std::array<double, 3> angles;  // this and `counts` are read only by a migration
  double tolerance;
  std::uint64_t seed;
  std::array<std::int32_t, 2> counts;
  std::int32_t nodes, levels;
  std::int8_t engine;
  std::int8_t side;  // as VectorSide
  Stage stage;
  std::int32_t cut, room, live;
  std::int64_t dimension, numbers;
};
static_assert(sizeof(CheckpointHeader) == 104);

/// What follows the header.
struct CheckpointExtension {
  std::string model;  // its key
  Checkpoint::FinishedWork finished;
  std::string bytes;  // as the file has all that
};

}  // namespace robin
