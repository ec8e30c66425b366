// The file of --eigenvectors, which takes a job's vectors as they come.
#pragma once

#include "cli/context.hpp"
#include "output/npy_file.hpp"

namespace robin::cli {

/// The right ones, unless the job names a side. Both sides go only into a .npz, or into a stream as
/// one.
void ask_for_vectors(const std::string& path, SpectrumJob& job);

class VectorFile {
 public:
  /// After `ask_for_vectors`. Nothing is written before the first vector comes, so that a refusal
  /// leaves a stream empty.
  VectorFile(std::string path, SpectrumJob& job);

  void commit(front::Answer& answer, Context& context);
  /// A write that fails is kept until now, so that the energies can be printed first.
  void throw_if_failed() const;

 private:
  void unless_failed(const std::function<void()>& write);
  void write_block(const Eigenbasis& basis);
  void take(const Eigenbasis& basis, VectorSide side, std::span<const double> part);

  std::string path_;
  const SpectrumJob& job_;
  std::int64_t states_;
  std::optional<AtomicFile> file_;
  std::optional<NpzWriter> archive_;  // empty for a .npy
  std::exception_ptr failure_;
  std::optional<VectorSide> begun_;  // the side whose vectors are coming
};

}  // namespace robin::cli
