#include "front/job_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <iconv.h>
#include <toml++/toml.h>

#include <algorithm>
#include <fstream>
#include <sstream>
#include <utility>

#include "front/spelling.hpp"

namespace robin::front {
namespace {

using namespace std::string_view_literals;

/// By the byte-order mark, or else by the zeros around a first character that is ASCII.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.size() < 4) return nullptr;
  if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
  const bool little = bytes.starts_with("\xff\xfe") || bytes[1] == 0;
  if (little) return bytes.substr(2, 2) == "\0\0"sv ? "UTF-32LE" : "UTF-16LE";
  return bytes.starts_with("\xfe\xff") || bytes[0] == 0 ? "UTF-16BE" : nullptr;
}

std::string as_utf8(std::string bytes, const std::string& name) {
  if (const char* encoding = wide_encoding(bytes)) {
    std::string text(2 * bytes.size(), '\0');
    char* in = bytes.data();
    char* out = text.data();
    std::size_t in_left = bytes.size();
    std::size_t out_left = text.size();
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(converter) != -1) {
      iconv(converter, &in, &in_left, &out, &out_left);
      iconv_close(converter);
    }
    if (in_left > 0)
      throw InvalidInput(fmt::format("{} is not valid {}; save it as UTF-8", name, encoding));
    bytes = text.substr(0, text.size() - out_left);
  }
  std::string text;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    if (bytes[i] != '\r' || bytes[i + 1] != '\n') text += bytes[i] == '\r' ? '\n' : bytes[i];
  }
  return text;
}

/// What copying from a web page or a chat adds is blanked out: no-break spaces outside quotes, and
/// the lines of a Markdown fence. Every line keeps its number.
std::string without_pasted_marks(const std::string& text) {
  constexpr std::string_view kNoBreakSpace = "\u00a0";
  std::istringstream lines(text);
  std::string plain;
  for (std::string line; std::getline(lines, line); plain += line + '\n') {
    char quote = 0;
    for (std::size_t i = 0; i < line.size(); ++i) {
      if (quote == 0 && line.compare(i, kNoBreakSpace.size(), kNoBreakSpace) == 0)
        line.replace(i, kNoBreakSpace.size(), " ");
      if (quote == 0 ? line[i] == '"' || line[i] == '\'' : line[i] == quote) quote ^= line[i];
    }
    const std::size_t first = line.find_first_not_of(" \t\ufeff");
    if (first != std::string::npos && line.compare(first, 3, "```") == 0) line.clear();
  }
  return plain;
}

/// Each dot of a key nests a table, and toml++ goes through those by recursion. The point of a
/// number is free, so that a list may be long.
void require_shallow_keys(const std::string& text, const std::string& name) {
  constexpr int kMostDots = 1000;
  const auto is_digit = [&](std::size_t at) {
    return at < text.size() && text[at] >= '0' && text[at] <= '9';
  };
  int dots = 0;
  for (std::size_t at = 0; (at = text.find('.', at)) != std::string::npos; ++at) {
    const std::size_t before = text.find_last_not_of("0123456789", at - 1);
    if (!is_digit(at - 1) || !is_digit(at + 1) ||
        (before != std::string::npos && text[before] == '.'))
      ++dots;
  }
  if (dots > kMostDots)
    throw InvalidInput(fmt::format("{} has over {} dots outside numbers", name, kMostDots),
                       "the keys of a job file have no dots");
}

/// As it would be typed after the flag.
std::string flag_text(const toml::node& node, const std::string& origin) {
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* number = node.as_integer()) return std::to_string(number->get());
  if (const auto* number = node.as_floating_point()) return fmt::format("{}", number->get());
  if (const auto* truth = node.as_boolean()) return truth->get() ? "true" : "false";
  const auto* list = node.as_array();
  if (list == nullptr)
    throw InvalidInput(origin + " must be a number, a string in quotes, or a list of them");
  std::vector<std::string> items;
  for (const toml::node& item : *list) items.push_back(flag_text(item, origin));
  return fmt::format("{}", fmt::join(items, ", "));  // with the space, no comma is a decimal one
}

}  // namespace

void read_job_file(const std::filesystem::path& path, const std::vector<std::string>& known,
                   Settings& settings) {
  const std::string name = path.string();
  std::ifstream file(path, std::ios::binary);
  std::string bytes(1 << 20, '\0');  // anything longer is no job file
  bytes.resize(file.read(bytes.data(), std::ssize(bytes)).gcount());
  if (!file.eof() || file.bad()) {
    throw InvalidInput(fmt::format(
        "cannot read the job file {}; check that it exists and is a TOML file of under 1 MB",
        name));
  }
  const std::string text = without_pasted_marks(as_utf8(std::move(bytes), name));
  require_shallow_keys(text, name);
  toml::table table;
  try {
    table = toml::parse(text);
  } catch (const toml::parse_error& error) {
    throw InvalidInput(
        fmt::format("{}, line {}: {}. Save the file as UTF-8, and put angles and ranges in quotes, "
                    "as in w = \"0:3\"",
                    name, error.source().begin.line, error.description()));
  }
  const Settings flags = settings;
  for (const auto& [key, value] : table) {
    const std::string typed(key.str());
    const std::string origin = fmt::format("{}, line {}: {}", name, key.source().begin.line, typed);
    const auto option = spelt_name(typed, known);
    if (!option) {
      const auto nearest = nearest_name(typed, known);
      throw InvalidInput(fmt::format("{} is not a key of a job file; {}the keys are {}", origin,
                                     nearest ? "did you mean " + *nearest + "? All " : "",
                                     fmt::join(known, ", ")));
    }
    if (flags.covers(*option)) continue;
    if (settings.has(*option)) throw InvalidInput(origin + " is given twice; remove one");
    settings.set(*option, flag_text(value, origin), origin);
  }
}

}  // namespace robin::front
