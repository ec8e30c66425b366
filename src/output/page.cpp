#include "output/page.hpp"

namespace robin::front {
namespace {

std::string escaped(std::string_view text) {
  std::string safe;
  for (const char letter : text)
    safe += letter == '<' ? "&lt;" : letter == '&' ? "&amp;" : std::string(1, letter);
  return safe;
}

std::string html_of(const std::string& text) {
  const std::size_t first = text.find_first_not_of('\n');
  if (first == std::string::npos) return "";
  return "<pre>" + escaped(text.substr(first, text.find_last_not_of('\n') + 1 - first)) +
         "</pre>\n";
}

std::string html_of(const TextTable& table) {
  const auto row_of = [&](const Cells& cells, const std::string& tag) {
    std::string row = "<tr>";
    for (std::size_t c = 0; c < cells.size(); ++c) {
      row.append("<" + tag).append(table.alignment_of(c) == 'l' ? " style=\"text-align:left\">"
                                                                : ">");
      row.append(escaped(cells[c])).append("</" + tag + ">");
    }
    return row + "</tr>\n";
  };
  std::string html = "<table>\n<thead>" + row_of(table.header, "th") + "</thead>\n<tbody>";
  for (const Cells& cells : table.rows) html += row_of(cells, "td");
  return html + "</tbody></table>\n";
}

}  // namespace

Page& Page::operator<<(const Message& text) {
  if (parts_.empty() || parts_.back().index() != 0) parts_.emplace_back();
  std::get<Message>(parts_.back()) += text;
  return *this;
}

Page& Page::operator<<(TextTable table) {
  parts_.emplace_back(std::move(table));
  return *this;
}

std::string Page::text(const Spelling& spelling) const {
  std::string text;
  for (const auto& part : parts_)
    text += part.index() == 0 ? std::get<Message>(part).text(spelling)
                              : std::get<TextTable>(part).text();
  return text;
}

std::string Page::html(const Spelling& spelling) const {
  std::string html;
  for (const auto& part : parts_)
    html += part.index() == 0 ? html_of(std::get<Message>(part).text(spelling))
                              : html_of(std::get<TextTable>(part));
  return html;
}

}  // namespace robin::front
