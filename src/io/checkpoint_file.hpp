// One solve, saved to a file (format in docs/stored-formats.md).
#pragma once

#include <chrono>
#include <filesystem>

#include "model/chain.hpp"
#include "robin/files.hpp"
#include "solver/problem.hpp"

namespace robin {

/// A solve that version 2 can hold is saved as that, which earlier releases read too.
inline constexpr std::uint32_t kCheckpointVersion = 6;

class CheckpointFile final : public Checkpoint {
 public:
  /// Throws InvalidInput if the file is foreign, damaged, newer, or of another solve.
  CheckpointFile(Checkpointing saving, const Chain& chain, int nodes, const Options& options,
                 VectorSide side, bool measures = false);

  std::optional<Saved> saved() const override { return saved_; }
  int settle_layout(int proposed) override;
  std::vector<double> restore(Backend& backend, Basis room) override;
  bool is_due() const override;
  bool is_young() const override;
  bool may_overrun() override;
  bool save(Saved solve, std::span<const double> numbers, Backend& backend, Basis live,
            bool last) override;

  Earlier earlier() const override { return extension_.earlier; }
  void restore_earlier(Backend& backend, Basis vectors) override;
  void begin_search(std::vector<double> numbers, Backend& backend, Basis vectors) override;
  void rewind() override;

 private:
  struct Header {
    char magic[8];
    std::uint32_t version;
    std::uint32_t checksum;  // of this header, with this field zero
    std::array<double, 3> angles;
    double tolerance;
    std::uint64_t seed;
    std::array<std::int32_t, 2> counts;  // with the angles, the shared parameters in their order
    std::int32_t nodes, levels;
    std::int8_t engine;
    std::int8_t side;  // as VectorSide
    Stage stage;
    std::int32_t cut, room, live;
    std::int64_t dimension, numbers;
  };
  static_assert(sizeof(Header) == 104);

  /// What follows the header, and shares its checksum.
  struct Extension {
    std::string model;  // its key
    Earlier earlier;
    std::string bytes;  // as the file has all that
  };

  static Extension read_extension(const Header& header, std::istream& file,
                                  std::uintmax_t file_size);
  static std::string extension_bytes(const Extension& extension);
  static std::uint32_t checksum_of(Header header, const Extension& extension);
  static Message describe(const Header& header, const Extension& extension);
  /// Reads numbers, vectors and their checksum, from so many bytes after the extension.
  std::vector<double> read_section(std::int64_t offset, std::int64_t numbers, Backend& backend,
                                   Basis vectors) const;
  void write(std::span<const double> numbers, Backend& backend, Basis live) const;
  [[noreturn]] void refuse(const Message& reason) const;

  Checkpointing saving_;
  Options options_;  // for its messages
  Header header_{};
  Extension extension_;
  bool fits_version_2_;
  Backend* earlier_backend_ = nullptr;
  Basis earlier_vectors_;
  std::optional<Saved> saved_;
  bool has_overrun_ = false;
  std::chrono::steady_clock::time_point opened_ = std::chrono::steady_clock::now();
  std::chrono::steady_clock::time_point last_save_ = opened_;
};

}  // namespace robin
