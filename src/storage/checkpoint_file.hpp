// One solve, saved to a file (format in docs/stored-formats.md).
#pragma once

#include <chrono>
#include <filesystem>

#include "model/chain.hpp"
#include "robin/files.hpp"
#include "storage/checkpoint_format.hpp"

namespace robin {

class CheckpointFile final : public Checkpoint {
 public:
  /// Throws InvalidInput if the file is foreign, damaged, newer, or of another solve.
  CheckpointFile(Checkpointing saving, const Chain& chain, int nodes, const Options& options,
                 VectorSide side, bool measures = false);

  std::optional<Saved> saved() const override { return saved_; }
  int settle_layout(int proposed) override;
  std::vector<double> restore(Backend& backend, VectorSet room) override;
  bool is_due() const override;
  bool is_young() const override;
  bool may_overrun() override;
  bool save(Saved solve, std::span<const double> numbers, Backend& backend, VectorSet live,
            bool last) override;

  FinishedWork finished() const override { return extension_.finished; }
  void restore_finished(Backend& backend, VectorSet vectors) override;
  void begin_search(std::vector<double> numbers, Backend& backend, VectorSet vectors) override;
  void rewind() override;

 private:
  using Header = CheckpointHeader;
  using Extension = CheckpointExtension;

  static Extension read_extension(std::istream& file, std::uintmax_t file_size);
  static std::string extension_bytes(const Extension& extension);
  static std::uint32_t checksum_of(Header header, const Extension& extension);
  Message describe(const Header& header, const Extension& extension) const;
  /// Reads numbers, vectors and their checksum, from so many bytes after the extension.
  std::vector<double> read_section(std::int64_t offset, std::int64_t numbers, Backend& backend,
                                   VectorSet vectors) const;
  void write(std::span<const double> numbers, Backend& backend, VectorSet live) const;
  [[noreturn]] void refuse(const Message& reason) const;

  Checkpointing saving_;
  Options options_;  // for its messages
  Header header_{};
  Extension extension_;
  Backend* finished_backend_ = nullptr;
  VectorSet finished_vectors_;
  std::optional<Saved> saved_;
  bool has_overrun_ = false;
  std::chrono::steady_clock::time_point opened_ = std::chrono::steady_clock::now();
  std::chrono::steady_clock::time_point last_save_ = opened_;
};

}  // namespace robin
