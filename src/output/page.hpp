// Text and tables in a row, for a terminal or a notebook.
#pragma once

#include <variant>

#include "output/text_table.hpp"
#include "robin/message.hpp"

namespace robin::front {

class Page {
 public:
  Page& operator<<(const Message& text);
  Page& operator<<(TextTable table);

  std::string text(const Spelling& spelling) const;
  std::string html(const Spelling& spelling) const;

 private:
  std::vector<std::variant<Message, TextTable>> parts_;
};

}  // namespace robin::front
