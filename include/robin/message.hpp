// Text that names parameters, which each front end spells in its own way: the command line writes
// --max-memory where Python and C++ write max_memory.
#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <utility>
#include <vector>

namespace robin {

/// A parameter that a message speaks of, perhaps with a value to give it.
struct Mention {
  std::string parameter;  ///< as the command line has it, without the dashes: "max-memory"
  std::string value{};
};

using Spelling = std::function<std::string(const Mention&)>;

/// Words, with the parameters that they mention kept apart.
class Message {
 public:
  Message() = default;
  Message(std::string words) : parts_{Part{std::move(words), {}}} {}
  Message(const char* words) : Message(std::string(words)) {}
  explicit Message(Mention mention) : parts_{Part{"", std::move(mention)}} {}

  Message& operator+=(const Message& more) {
    parts_.insert(parts_.end(), more.parts_.begin(), more.parts_.end());
    return *this;
  }
  friend Message operator+(Message first, const Message& second) { return first += second; }

  bool empty() const {
    return std::all_of(parts_.begin(), parts_.end(), [](const Part& part) {
      return part.words.empty() && part.mention.parameter.empty();
    });
  }

  /// Without a `spelling`, parameters read as in C++: "max_memory", or "engine = spin".
  std::string text(const Spelling& spelling = {}) const {
    std::string whole;
    for (const Part& part : parts_) {
      whole += part.words;
      if (!part.mention.parameter.empty())
        whole += spelling ? spelling(part.mention) : as_member(part.mention);
    }
    return whole;
  }

 private:
  struct Part {
    std::string words;
    Mention mention;
  };

  static std::string as_member(Mention mention) {
    std::replace(mention.parameter.begin(), mention.parameter.end(), '-', '_');
    return mention.value.empty() ? mention.parameter : mention.parameter + " = " + mention.value;
  }

  std::vector<Part> parts_;
};

/// For building a message: `"use " + mention("engine", "spin")`.
inline Message mention(std::string parameter, std::string value = "") {
  return Message(Mention{std::move(parameter), std::move(value)});
}

}  // namespace robin
