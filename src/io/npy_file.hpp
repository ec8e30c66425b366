// NumPy's .npy format, version 1.0.
#pragma once

#include <cstdint>
#include <string>

namespace robin {

/// What precedes a matrix of doubles that is stored column by column.
inline std::string npy_header(std::int64_t rows, std::int64_t columns) {
  std::string fields = "{'descr': '<f8', 'fortran_order': True, 'shape': (" + std::to_string(rows) +
                       ", " + std::to_string(columns) + "), }";
  fields.resize(117, ' ');  // the data start at byte 128
  return std::string("\x93NUMPY\x01\x00\x76\x00", 10) + fields + '\n';
}

}  // namespace robin
