#include "io/checkpoint_file.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <bit>
#include <cstring>
#include <fstream>

#include "io/atomic_file.hpp"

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

void read_into(std::span<double> values, std::ifstream& file) {
  file.read(reinterpret_cast<char*>(values.data()),
            static_cast<std::streamsize>(values.size_bytes()));
}

/// Calls move(vector, first element, host buffer) for each piece of each vector.
template <class Move>
void for_each_piece(Basis vectors, Move move) {
  std::vector<double> buffer(kPiece);
  for (int v = 0; v < vectors.count; ++v) {
    for (Index first = 0; first < vectors.size; first += kPiece) {
      move(vectors[v], first, std::span(buffer).first(std::min(kPiece, vectors.size - first)));
    }
  }
}

}  // namespace

CheckpointFile::CheckpointFile(std::filesystem::path path, const Chain& chain, int nodes,
                               const Options& options, VectorSide side, double interval_seconds)
    : path_(std::move(path)), interval_(interval_seconds) {
  double* angle = header_.angles.data();
  std::int32_t* count = header_.counts.data();
  for (const Parameter* parameter : parameters_of(chain.sector())) {
    const double value = parameter->of(chain.sector());
    if (parameter->owner != nullptr) {
      left_.push_back(value);
    } else if (parameter->is_angle()) {
      *angle++ = value;
    } else {
      *count++ = static_cast<std::int32_t>(value);
    }
  }
  header_.tolerance = options.tolerance;
  header_.seed = options.seed;
  header_.nodes = nodes;
  header_.levels = options.levels;
  header_.engine = static_cast<std::int8_t>(options.engine);
  header_.is_untransposed = side == VectorSide::kRight ? 1 : 0;
  kCheckpointMagic.copy(header_.magic, sizeof header_.magic);
  if (is_stream(path_) && path_ != "/dev/null")
    throw InvalidInput("checkpoint", "a checkpoint has to be read again",
                       "name a file for it, and not a stream");
  { const AtomicFile writable(path_, FileKind::kCheckpoint); }
  std::error_code missing;
  if (!std::filesystem::exists(path_, missing) || is_stream(path_) ||
      std::filesystem::file_size(path_, missing) == 0)
    return;
  Header saved{};
  std::ifstream file(path_, std::ios::binary);
  file.read(reinterpret_cast<char*>(&saved), sizeof saved);
  if (std::memcmp(saved.magic, header_.magic, sizeof saved.magic) != 0)
    refuse("is not a checkpoint of robin-gpu");
  if (saved.version > kCheckpointVersion) {
    refuse(fmt::format("has format {}, from a newer robin-gpu than this one, which reads format {}",
                       saved.version, kCheckpointVersion));
  }
  LeftValues left(saved.version == kCheckpointVersion ? parameters_owned_by(&kTwoEdges).size() : 0);
  read_into(left, file);
  if (saved.checksum != checksum_of(saved, left)) refuse(kDamaged);
  if (describe(saved, left).text() != describe(header_, left_).text())
    refuse("belongs to another solve (" + describe(saved, left) + ")");
  if (saved.stage != Stage::kInDoubles && options.precision == Precision::kDouble)
    refuse("belongs to a solve in floats, which goes on with " + mention("precision", "auto"));
  header_ = saved;
  saved_ = {saved.stage, saved.room};
}

int CheckpointFile::settle_layout(int proposed) {
  if (!saved_) header_.cut = proposed;
  return header_.cut;
}

std::vector<double> CheckpointFile::restore(Backend& backend, Basis room) {
  if (header_.dimension != room.size || header_.live > room.count) refuse(kDamaged);
  std::ifstream file(path_, std::ios::binary);
  file.seekg(static_cast<std::streamoff>(sizeof header_ + sizeof(double) * left_.size()));
  std::uint32_t checksum = header_.checksum;
  const auto read = [&](std::span<double> into) {
    read_into(into, file);
    checksum = crc(checksum, bytes_of(into.data(), into.size()));
  };
  std::vector<double> numbers(header_.numbers);
  read(numbers);
  for_each_piece(room.first(header_.live), [&](Vector v, Index first, std::span<double> piece) {
    read(piece);
    backend.upload(piece, v, first);
  });
  std::uint32_t stored = 0;
  if (!file.read(reinterpret_cast<char*>(&stored), sizeof stored) || stored != checksum)
    refuse(kDamaged);
  return numbers;
}

bool CheckpointFile::is_due() const {
  return std::chrono::steady_clock::now() - last_save_ >= interval_;
}

void CheckpointFile::save(Saved solve, std::span<const double> numbers, Backend& backend,
                          Basis live) {
  header_.version = kCheckpointVersion - (left_.empty() ? 1 : 0);
  header_.stage = solve.stage;
  header_.room = solve.room;
  header_.live = live.count;
  header_.dimension = live.size;
  header_.numbers = std::ssize(numbers);
  header_.checksum = checksum_of(header_, left_);
  AtomicFile file(path_, FileKind::kCheckpoint);
  file.write(bytes_of(&header_, 1));
  file.write(bytes_of(left_.data(), left_.size()));
  std::uint32_t checksum = header_.checksum;
  const auto write = [&](std::span<const double> from) {
    file.write(bytes_of(from.data(), from.size()));
    checksum = crc(checksum, bytes_of(from.data(), from.size()));
  };
  write(numbers);
  for_each_piece(live, [&](Vector v, Index first, std::span<double> piece) {
    backend.download(v, first, piece);
    write(piece);
  });
  file.write(bytes_of(&checksum, 1));
  file.commit();
  last_save_ = std::chrono::steady_clock::now();
}

std::uint32_t CheckpointFile::checksum_of(Header header, const LeftValues& left) {
  header.checksum = 0;
  return crc(crc(0, bytes_of(&header, 1)), bytes_of(left.data(), left.size()));
}

Message CheckpointFile::describe(const Header& header, const LeftValues& left) {
  std::vector<double> values(header.angles.begin(), header.angles.end());
  values.insert(values.end(), header.counts.begin(), header.counts.end());
  values.insert(values.end(), left.begin(), left.end());
  Message words;
  const auto add = [&](const char* name, const auto& value) {
    words += (words.empty() ? "" : " ") + mention(name, fmt::format("{}", value));
  };
  auto value = values.begin();
  for (const Parameter* parameter :
       angles_first(left.empty() ? parameters_owned_by(nullptr) : all_parameters()))
    add(parameter->name, *value++);
  add("N", header.nodes);
  add("levels", header.levels);
  add("engine", name_of(static_cast<Engine>(header.engine)));
  add("tol", header.tolerance);
  add("seed", header.seed);
  if (header.is_untransposed != 0) add("vectors", "right");
  return words;
}

void CheckpointFile::refuse(const Message& reason) const {
  throw InvalidInput("checkpoint", path_.string() + " " + reason + ". It was left as it is",
                     "name another " + mention("checkpoint") + " to start afresh");
}

}  // namespace robin
