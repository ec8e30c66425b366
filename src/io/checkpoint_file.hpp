// One solve, saved to a file (format in docs/formats.md).
#pragma once

#include <chrono>
#include <filesystem>

#include "model/chain.hpp"
#include "model/parameters.hpp"
#include "solver/problem.hpp"

namespace robin {

/// Only two edges need the newest, so one edge is saved as the version before.
inline constexpr std::uint32_t kCheckpointVersion = 3;

class CheckpointFile final : public Checkpoint {
 public:
  /// Throws InvalidInput if the file is foreign, damaged, newer, or of another solve.
  CheckpointFile(std::filesystem::path path, const Chain& chain, int nodes, const Options& options,
                 VectorSide side, double interval_seconds);

  std::optional<Saved> saved() const override { return saved_; }
  int settle_layout(int proposed) override;
  std::vector<double> restore(Backend& backend, Basis room) override;
  bool is_due() const override;
  void save(Saved solve, std::span<const double> numbers, Backend& backend, Basis live) override;

 private:
  struct Header {
    char magic[8];
    std::uint32_t version;
    std::uint32_t checksum;  // of this header, with this field zero
    std::array<double, 3> angles;
    double tolerance;
    std::uint64_t seed;
    std::array<std::int32_t, 2> counts;  // with the angles, the parameters in their order
    std::int32_t nodes, levels;
    std::int8_t engine;
    std::int8_t is_untransposed;
    Stage stage;
    std::int32_t cut, room, live;
    std::int64_t dimension, numbers;
  };
  static_assert(sizeof(Header) == 104 && kParameters.size() == 9);

  /// In version 3 the parameters of the left edge follow the header, and share its checksum.
  using LeftValues = std::vector<double>;

  static std::uint32_t checksum_of(Header header, const LeftValues& left);
  static Message describe(const Header& header, const LeftValues& left);
  [[noreturn]] void refuse(const Message& reason) const;

  std::filesystem::path path_;
  Header header_{};
  LeftValues left_;
  std::optional<Saved> saved_;
  std::chrono::duration<double> interval_;
  std::chrono::steady_clock::time_point last_save_ = std::chrono::steady_clock::now();
};

}  // namespace robin
