#pragma once

#include <shiftback/algebra/vector.hpp>
#include <shiftback/file/files.hpp>

#include <optional>

namespace shiftback {

/// A table that shiftback wrote: comma-separated values under a row of column names.
class Table {
 public:
  /// Throws InputError, with the line, if the rows do not match the header.
  static Table read(const Path& path);

  /// The same for the text of such a file.
  static Table parse(std::string_view text, const Path& path);

  const std::vector<std::string>& names() const { return names_; }
  Index size() const { return std::ssize(rows_); }
  bool has(const std::string& name) const;

  /// Both throw InputError if there is no such column; `numbers` also if a cell is no number.
  std::vector<std::string> texts(const std::string& name) const;
  enum class Blanks { refused, skipped };
  Vector numbers(const std::string& name, Blanks blanks = Blanks::refused) const;

  /// Nothing for a blank cell.
  std::optional<double> number(const std::string& name, Index row) const;

  /// "file:line" of a row.
  std::string place(Index row) const;

 private:
  struct Row {
    int line;
    std::vector<std::string> cells;
  };

  Index column_of(const std::string& name) const;

  Path path_;
  std::vector<std::string> names_;
  std::vector<Row> rows_;
};

/// A table of numbers, each with the fewest digits that give it back exactly. Short columns end in
/// blanks.
std::string format_table(const std::vector<std::string>& names,
                         const std::vector<ConstSpan>& columns);

}  // namespace shiftback
