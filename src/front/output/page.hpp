// Text and tables in a row, for a terminal or a notebook.
#pragma once

#include <variant>

#include "front/output/table.hpp"

namespace robin::front {

class Page {
 public:
  Page& operator<<(const std::string& text);
  Page& operator<<(Table table);

  std::string text() const;
  std::string html() const;

 private:
  std::vector<std::variant<std::string, Table>> parts_;
};

}  // namespace robin::front
