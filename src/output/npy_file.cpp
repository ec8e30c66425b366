// The archive always has zip64's wide fields, since a vector may exceed 4 GiB. The size and the
// checksum of a member follow its data.
#include "output/npy_file.hpp"

#include <fmt/format.h>
#include <zlib.h>

namespace robin {
namespace {

constexpr std::uint16_t kZip64 = 45;  // the version of the format that has it
constexpr std::uint16_t kSizesFollowData = 8;
constexpr std::uint16_t kStored = 0;
constexpr std::uint32_t kFirstOf1980 = 0x21 << 16;  // so that the same vectors give the same bytes
constexpr std::uint32_t kSeeWideField = 0xffffffff;
constexpr std::uint16_t kWideFields = 1;
constexpr std::uint16_t kNone16 = 0;
constexpr std::uint32_t kNone32 = 0;
constexpr std::uint64_t kNone64 = 0;

/// Little-endian, each as wide as its type.
template <class... Numbers>
std::string packed(Numbers... numbers) {
  std::string bytes;
  (bytes.append(bytes_of(&numbers, 1)), ...);
  return bytes;
}

/// What a member's own header and its entry in the directory have in common.
std::string member_fields(std::uint32_t checksum, const std::string& name,
                          const std::string& wide) {
  return packed(kZip64, kSizesFollowData, kStored, kFirstOf1980, checksum, kSeeWideField,
                kSeeWideField, static_cast<std::uint16_t>(name.size()),
                static_cast<std::uint16_t>(wide.size()));
}

std::string wide_fields(const std::string& numbers) {
  return packed(kWideFields, static_cast<std::uint16_t>(numbers.size())) + numbers;
}

}  // namespace

std::string npy_header(std::int64_t rows, std::int64_t columns, bool is_complex) {
  std::string fields = fmt::format("{{'descr': '<{}', 'fortran_order': True, 'shape': ({}, {}), }}",
                                   is_complex ? "c16" : "f8", rows, columns);
  fields.resize(117, ' ');  // the data start at byte 128
  return std::string("\x93NUMPY\x01\x00\x76\x00", 10) + fields + '\n';
}

void NpzWriter::begin_array(const std::string& name, const std::string& header) {
  end_array();
  const Member& member = members_.emplace_back(Member{name + ".npy", written_});
  const std::string wide = wide_fields(packed(kNone64, kNone64));
  emit("PK\3\4" + member_fields(0, member.name, wide) + member.name + wide);
  write(header);
}

void NpzWriter::write(std::string_view bytes) {
  Member& member = members_.back();
  member.checksum = static_cast<std::uint32_t>(
      crc32_z(member.checksum, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
  member.size += bytes.size();
  emit(bytes);
}

void NpzWriter::end_array() {
  if (members_.empty()) return;
  const Member& member = members_.back();
  emit("PK\7\10" + packed(member.checksum, member.size, member.size));
}

void NpzWriter::finish() {
  end_array();
  const std::uint64_t directory = written_;
  for (const Member& member : members_) {
    const std::string wide = wide_fields(packed(member.size, member.size, member.offset));
    emit("PK\1\2" + packed(kZip64) + member_fields(member.checksum, member.name, wide));
    emit(packed(kNone16, kNone16, kNone16, kNone32,
                kSeeWideField));  // no comment, disk or attributes
    emit(member.name + wide);
  }
  // The end of the directory in wide fields, where that stands, and the end in narrow ones.
  const std::uint64_t end = written_;
  const std::uint64_t count = members_.size();
  const std::string summary =
      packed(kZip64, kZip64, kNone32, kNone32, count, count, end - directory, directory);
  emit("PK\6\6" + packed(std::uint64_t{summary.size()}) + summary);
  emit("PK\6\7" + packed(kNone32, end, std::uint32_t{1}));
  const auto narrow_count = static_cast<std::uint16_t>(count);
  emit("PK\5\6" +
       packed(kNone16, kNone16, narrow_count, narrow_count, kSeeWideField, kSeeWideField, kNone16));
}

void NpzWriter::emit(std::string_view bytes) {
  file_.write(bytes);
  written_ += bytes.size();
}

}  // namespace robin
