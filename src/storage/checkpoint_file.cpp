#include "storage/checkpoint_file.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <bit>
#include <cstring>
#include <fstream>
#include <sstream>
#include <utility>

#include "model/notices.hpp"
#include "model/parameters.hpp"
#include "storage/atomic_file.hpp"
#include "storage/migrations.hpp"

namespace robin {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr Index kPiece = 1 << 16;  // elements that pass through the host at a time
constexpr const char* kDamaged = "is damaged: its checksum does not match";

std::uint32_t crc(std::uint32_t so_far, std::string_view bytes) {
  if (bytes.empty()) return so_far;
  return static_cast<std::uint32_t>(
      crc32_z(so_far, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

void read_into(std::span<double> values, std::istream& file) {
  file.read(reinterpret_cast<char*>(values.data()),
            static_cast<std::streamsize>(values.size_bytes()));
}

/// Calls move(vector, first element, host buffer) for each piece of each vector.
template <class Move>
void for_each_piece(VectorSet vectors, Move move) {
  std::vector<double> buffer(kPiece);
  for (int v = 0; v < vectors.count; ++v) {
    for (Index first = 0; first < vectors.size; first += kPiece) {
      move(vectors[v], first, std::span(buffer).first(std::min(kPiece, vectors.size - first)));
    }
  }
}

/// The numbers, the vectors, and their checksum, which is continued from the header's.
void write_section(AtomicFile& file, std::uint32_t checksum, std::span<const double> numbers,
                   Backend& backend, VectorSet vectors) {
  const auto write = [&](std::span<const double> from) {
    file.write(bytes_of(from.data(), from.size()));
    checksum = crc(checksum, bytes_of(from.data(), from.size()));
  };
  write(numbers);
  for_each_piece(vectors, [&](Vector v, Index first, std::span<double> piece) {
    backend.download(v, first, piece);
    write(piece);
  });
  file.write(bytes_of(&checksum, 1));
}

/// How the extension begins.
struct Lengths {
  std::uint64_t key;
  std::uint64_t numbers;
  std::uint64_t vectors;
};

}  // namespace

CheckpointFile::CheckpointFile(Checkpointing saving, const Chain& chain, int nodes,
                               const Options& options, VectorSide side, bool measures)
    : saving_(std::move(saving)),
      options_(options),
      // A solve that measures searches for one more level, so it is another solve.
      extension_{model_key(chain.sector()) + couplings_key(chain.boundary(), nodes) +
                     (measures ? " measure=" : ""),
                 {},
                 {}} {
  header_.tolerance = options.tolerance;
  header_.seed = options.seed;
  header_.nodes = nodes;
  header_.levels = options.levels;
  header_.engine = static_cast<std::int8_t>(options.engine);
  header_.side = static_cast<std::int8_t>(side);
  kCheckpointMagic.copy(header_.magic, sizeof header_.magic);
  if (is_stream(saving_.file) && saving_.file != "/dev/null")
    throw InvalidInput("checkpoint", "a checkpoint has to be read again",
                       "name a file for it, and not a stream");
  { const AtomicFile writable(saving_.file, FileKind::kCheckpoint); }
  rewind();
  if (saved_ && !is_in_doubles(saved_->stage) && options.precision == Precision::kDouble)
    refuse("belongs to a solve in floats, which goes on with " + mention("precision", "auto"));
}

void CheckpointFile::rewind() {
  saved_.reset();
  extension_.finished = {};
  finished_vectors_ = {};
  std::error_code missing;
  if (!std::filesystem::exists(saving_.file, missing) || is_stream(saving_.file) ||
      std::filesystem::file_size(saving_.file, missing) == 0)
    return;
  Header saved{};
  std::ifstream file(saving_.file, std::ios::binary);
  file.read(reinterpret_cast<char*>(&saved), sizeof saved);
  if (std::memcmp(saved.magic, header_.magic, sizeof saved.magic) != 0)
    refuse("is not a checkpoint of robin-gpu");
  if (saved.version > kCheckpointVersion) {
    refuse(fmt::format("has format {}, from a newer robin-gpu than this one, which reads format {}",
                       saved.version, kCheckpointVersion));
  }
  const auto migrated = migrated_extension(saved, file);
  const Extension extension =
      migrated ? *migrated : read_extension(file, std::filesystem::file_size(saving_.file));
  if (!file || saved.checksum != checksum_of(saved, extension)) refuse(kDamaged);
  if (extension.model != extension_.model ||
      describe(saved, extension).text() != describe(header_, extension_).text())
    refuse("belongs to another solve (" + describe(saved, extension) + ")");
  header_ = saved;
  extension_ = extension;
  saved_ = {saved.stage, saved.room};
}

int CheckpointFile::settle_layout(int proposed) {
  if (!saved_) header_.cut = proposed;
  return header_.cut;
}

CheckpointExtension CheckpointFile::read_extension(std::istream& file, std::uintmax_t file_size) {
  Lengths lengths{};
  file.read(reinterpret_cast<char*>(&lengths), sizeof lengths);
  // They are not yet known to be intact.
  if (std::max({lengths.key, lengths.numbers, lengths.vectors}) > file_size) {
    file.setstate(std::ios::failbit);
    return {};
  }
  Extension extension{std::string(lengths.key, ' '),
                      {std::vector<double>(lengths.numbers), static_cast<int>(lengths.vectors)},
                      {}};
  file.read(extension.model.data(), std::ssize(extension.model));
  read_into(extension.finished.numbers, file);
  extension.bytes = extension_bytes(extension);
  return extension;
}

std::string CheckpointFile::extension_bytes(const Extension& extension) {
  const std::vector<double>& numbers = extension.finished.numbers;
  const Lengths lengths{extension.model.size(), numbers.size(),
                        static_cast<std::uint64_t>(extension.finished.vectors)};
  return std::string(bytes_of(&lengths, 1))
      .append(extension.model)
      .append(bytes_of(numbers.data(), numbers.size()));
}

std::vector<double> CheckpointFile::read_section(std::int64_t offset, std::int64_t numbers,
                                                 Backend& backend, VectorSet vectors) const {
  if (header_.dimension != vectors.size) refuse(kDamaged);
  std::ifstream file(saving_.file, std::ios::binary);
  file.seekg(static_cast<std::streamoff>(sizeof header_ + extension_.bytes.size()) + offset);
  std::uint32_t checksum = header_.checksum;
  const auto read = [&](std::span<double> into) {
    read_into(into, file);
    checksum = crc(checksum, bytes_of(into.data(), into.size()));
  };
  std::vector<double> state(numbers);
  read(state);
  for_each_piece(vectors, [&](Vector v, Index first, std::span<double> piece) {
    read(piece);
    backend.upload(piece, v, first);
  });
  std::uint32_t stored = 0;
  if (!file.read(reinterpret_cast<char*>(&stored), sizeof stored) || stored != checksum)
    refuse(kDamaged);
  return state;
}

std::vector<double> CheckpointFile::restore(Backend& backend, VectorSet room) {
  if (header_.live > room.count) refuse(kDamaged);
  return migrated_state(header_,
                        read_section(0, header_.numbers, backend, room.first(header_.live)));
}

void CheckpointFile::restore_finished(Backend& backend, VectorSet vectors) {
  const std::int64_t doubles = header_.numbers + header_.live * header_.dimension;
  read_section(8 * doubles + std::int64_t{sizeof header_.checksum}, 0, backend, vectors);
  finished_backend_ = &backend;
  finished_vectors_ = vectors;
}

void CheckpointFile::begin_search(std::vector<double> numbers, Backend& backend,
                                  VectorSet vectors) {
  saved_.reset();
  extension_.finished = {std::move(numbers), vectors.count};
  finished_backend_ = &backend;
  finished_vectors_ = vectors;
}

bool CheckpointFile::is_due() const {
  return std::chrono::steady_clock::now() - last_save_ >=
         std::chrono::duration<double>(saving_.every_seconds);
}

bool CheckpointFile::is_young() const {
  return std::chrono::steady_clock::now() - opened_ <
         std::chrono::duration<double>(saving_.patience_seconds);
}

bool CheckpointFile::may_overrun() {
  if (!saving_.may_overrun || !saving_.may_overrun()) return false;
  if (!std::exchange(has_overrun_, true))
    note(options_,
         "a stop now would lose all the work of this run, so it goes on until it can save or ends");
  return true;
}

bool CheckpointFile::save(Saved solve, std::span<const double> numbers, Backend& backend,
                          VectorSet live, bool last) {
  header_.version = kCheckpointVersion;
  extension_.bytes = extension_bytes(extension_);
  header_.stage = solve.stage;
  header_.room = solve.room;
  header_.live = live.count;
  header_.dimension = live.size;
  header_.numbers = std::ssize(numbers);
  header_.checksum = checksum_of(header_, extension_);
  bool is_saved = true;
  try {
    write(numbers, backend, live);
  } catch (const WriteFailure& failure) {
    if (last) throw;
    warn(options_, failure.cause() + "; the solve goes on, and any earlier checkpoint is intact");
    is_saved = false;
  }
  last_save_ = std::chrono::steady_clock::now();
  return is_saved;
}

void CheckpointFile::write(std::span<const double> numbers, Backend& backend, VectorSet live) const
    try {
  AtomicFile file(saving_.file, FileKind::kCheckpoint);
  file.write(bytes_of(&header_, 1));
  file.write(extension_.bytes);
  write_section(file, header_.checksum, numbers, backend, live);
  if (finished_vectors_.count > 0)
    write_section(file, header_.checksum, {}, *finished_backend_, finished_vectors_);
  file.commit();
} catch (const InvalidInput& refusal) {  // of a place that was writable when the solve began
  throw WriteFailure(refusal.cause(), refusal.remedy());
}

std::uint32_t CheckpointFile::checksum_of(Header header, const Extension& extension) {
  header.checksum = 0;
  return crc(crc(0, bytes_of(&header, 1)), extension.bytes);
}

Message CheckpointFile::describe(const Header& header, const Extension& extension) const {
  Message words;
  const auto add = [&](const std::string& name, const auto& value) {
    words += (words.empty() ? "" : " ") + mention(name, fmt::format("{}", value));
  };
  std::istringstream key(extension.model);
  for (std::string word; key >> word;) {
    if (const std::size_t equals = word.find('='); equals != std::string::npos)
      add(word.substr(0, equals), word.substr(equals + 1));
  }
  add("N", header.nodes);
  add("levels", header.levels);
  add("engine", name_of(static_cast<Engine>(header.engine)));
  add("tol", header.tolerance);
  add("seed", header.seed);
  if (header.side != 0 || header_.side != 0)
    add("vectors", name_of(static_cast<VectorSide>(header.side)));
  return words;
}

void CheckpointFile::refuse(const Message& reason) const {
  throw InvalidInput("checkpoint", saving_.file.string() + " " + reason + ". It was left as it is",
                     "name another " + mention("checkpoint") + " to start afresh");
}

}  // namespace robin
