// The file of --eigenvectors, which takes a job's vectors as they come.
#pragma once

#include "cli/context.hpp"
#include "io/npy_file.hpp"

namespace robin::cli {

/// Sets what the job has to give for a file of this name: an eigenbasis for a .npz, and otherwise
/// real vectors. Both sides go only into a .npz, or into a stream as one.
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
  void take(const Eigenbasis& basis, VectorSide side, std::span<const double> part);

  std::string path_;
  const SpectrumJob& job_;
  std::int64_t states_;
  std::optional<AtomicFile> file_;
  NpzWriter archive_{*file_};
  std::exception_ptr failure_;
  std::optional<VectorSide> begun_;  // the side whose vectors are coming
};

}  // namespace robin::cli
