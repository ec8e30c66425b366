// NumPy's formats: .npy in version 1.0, and .npz, which is a zip archive of those.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "storage/atomic_file.hpp"

namespace robin {

/// What precedes a matrix of doubles, or of pairs of them, that is stored column by column.
std::string npy_header(std::int64_t rows, std::int64_t columns, bool is_complex = false);

/// Writes arrays of any size as they come, without compression and without going back in the file.
class NpzWriter {
 public:
  explicit NpzWriter(AtomicFile& file) : file_(file) {}

  /// Ends the array before it. `header` is from `npy_header`.
  void begin_array(const std::string& name, const std::string& header);
  void write(std::string_view bytes);
  /// Ends the archive. The file is then ready for its commit.
  void finish();

 private:
  struct Member {
    std::string name;
    std::uint64_t offset;
    std::uint64_t size = 0;
    std::uint32_t checksum = 0;
  };

  void emit(std::string_view bytes);
  void end_array();

  AtomicFile& file_;
  std::uint64_t written_ = 0;
  std::vector<Member> members_;
};

}  // namespace robin
