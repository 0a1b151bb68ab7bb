#include <shiftback/file/table.hpp>

#include <shiftback/error/error.hpp>
#include <shiftback/text/number.hpp>
#include <shiftback/text/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace shiftback {
namespace {

std::vector<std::string> split_row(std::string_view line) {
  std::vector<std::string> cells;
  for (const std::string_view cell : split(line, ',')) cells.emplace_back(trim(cell));
  return cells;
}

}  // namespace

Table Table::read(const Path& path) { return parse(read_text(path, 4000), path); }

Table Table::parse(std::string_view text, const Path& path) {
  Table table;
  table.path_ = path;

  int number = 0;
  for (const std::string_view line : split(text, '\n')) {
    ++number;
    if (trim(line).empty() || line.front() == '#') continue;
    if (table.names_.empty()) {
      table.names_ = split_row(line);
      continue;
    }
    const Row& row = table.rows_.emplace_back(Row{number, split_row(line)});
    if (row.cells.size() != table.names_.size()) {
      throw InputError(table.place(table.size() - 1),
                       fmt::format("this row has {} values, but the header names {} columns",
                                   row.cells.size(), table.names_.size()));
    }
  }
  return table;
}

bool Table::has(const std::string& name) const {
  return std::ranges::find(names_, name) != names_.end();
}

Index Table::column_of(const std::string& name) const {
  if (has(name)) return std::ranges::find(names_, name) - names_.begin();
  throw InputError(path_.string(),
                   fmt::format(R"(there is no column "{}"; {})", name, suggest(name, names_)));
}

std::vector<std::string> Table::texts(const std::string& name) const {
  const Index column = column_of(name);
  std::vector<std::string> cells;
  for (const Row& row : rows_) cells.push_back(row.cells[column]);
  return cells;
}

std::optional<double> Table::number(const std::string& name, Index row) const {
  const std::string& cell = rows_[row].cells[column_of(name)];
  if (cell.empty()) return std::nullopt;
  if (const auto value = parse_number(cell); value && std::isfinite(*value)) return value;
  throw InputError(place(row), fmt::format(R"("{}" in the column {} is no number)", cell, name));
}

Vector Table::numbers(const std::string& name, Blanks blanks) const {
  column_of(name);
  Vector values;
  for (Index row = 0; row < size(); ++row) {
    if (const auto value = number(name, row)) {
      values.push_back(*value);
    } else if (blanks == Blanks::refused) {
      throw InputError(place(row), fmt::format("the column {} has no value in this row", name));
    }
  }
  return values;
}

std::string Table::place(Index row) const {
  return fmt::format("{}:{}", path_.string(), rows_[row].line);
}

std::string format_table(const std::vector<std::string>& names,
                         const std::vector<ConstSpan>& columns) {
  std::string text = fmt::format("{}\n", fmt::join(names, ","));
  const std::size_t rows = std::ranges::max(columns, {}, &ConstSpan::size).size();
  for (std::size_t row = 0; row < rows; ++row) {
    for (const ConstSpan& column : columns) {
      if (row < column.size()) append_number(text, column[row]);
      text.push_back(&column == &columns.back() ? '\n' : ',');
    }
  }
  return text;
}

}  // namespace shiftback
