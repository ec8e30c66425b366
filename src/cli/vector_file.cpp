#include "cli/vector_file.hpp"

#include <fmt/format.h>

namespace robin::cli {
namespace {

const char* relation_of(const SpectrumJob& job) {
  const VectorSide side = *job.vectors;
  if (job.options.engine == Engine::kSpin) return "eigenvectors of the spin form";
  if (side == VectorSide::kBoth) return "left and right eigenvectors";
  return side == VectorSide::kLeft ? "left eigenvectors (vH = Ev)" : "right eigenvectors (Hv = Ev)";
}

}  // namespace

void ask_for_vectors(const std::string& path, SpectrumJob& job) {
  job.vectors = job.vectors.value_or(VectorSide::kRight);
  if (job.vectors != VectorSide::kBoth || format_of_suffix(path) == "npz" || is_stream(path))
    return;
  throw InvalidInput(
      "eigenvectors",
      mention("vectors", "both") + " gives three arrays, and " + path + " would hold one",
      "end the name in .npz");
}

VectorFile::VectorFile(std::string path, SpectrumJob& job)
    : path_(std::move(path)),
      job_(job),
      states_(count_states(job.sector, job.nodes).value_or(0)),
      file_(path_) {
  if (job.vectors == VectorSide::kBoth || format_of_suffix(path_) == "npz")
    archive_.emplace(*file_);
  job.on_eigenbasis = [this](const Eigenbasis& basis, VectorSide side,
                             std::span<const double> part) {
    unless_failed([&] { take(basis, side, part); });
  };
}

void VectorFile::unless_failed(const std::function<void()>& write) try {
  if (!failure_) write();
} catch (const WriteFailure&) {
  failure_ = std::current_exception();
  file_.reset();  // which frees its room on the disk
}

void VectorFile::throw_if_failed() const {
  if (failure_) std::rethrow_exception(failure_);
}

void VectorFile::write_block(const Eigenbasis& basis) {
  archive_->begin_array("block", npy_header(basis.columns, basis.columns, basis.is_complex));
  std::vector<double> entries;
  for (const std::complex<double> entry : basis.block) {
    entries.push_back(entry.real());
    if (basis.is_complex) entries.push_back(entry.imag());
  }
  archive_->write(bytes_of(entries.data(), entries.size()));
}

void VectorFile::take(const Eigenbasis& basis, VectorSide side, std::span<const double> part) {
  if (archive_ && !begun_) write_block(basis);
  if (std::exchange(begun_, side) != side) {
    const std::string header = npy_header(states_, basis.columns, basis.is_complex);
    archive_ ? archive_->begin_array(name_of(side), header) : file_->write(header);
  }
  const std::string_view bytes = bytes_of(part.data(), part.size());
  archive_ ? archive_->write(bytes) : file_->write(bytes);
}

void VectorFile::commit(front::Answer& answer, Context& context) {
  unless_failed([&] {
    if (archive_) archive_->finish();
    file_->commit();
  });
  if (failure_) return;
  const std::string what =
      fmt::format("{}, one to a column, in the order of `states`: {}", relation_of(job_), path_);
  answer.json["eigenvectors"]["file"] = path_;
  answer.page << "\nWrote the " + what + "\n";
  if (context.is_table()) context.note("wrote the " + what);
}

}  // namespace robin::cli
