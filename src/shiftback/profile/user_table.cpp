#include <shiftback/profile/user_table.hpp>

#include <shiftback/error/error.hpp>
#include <shiftback/text/number.hpp>
#include <shiftback/text/text.hpp>

#include <fmt/format.h>

#include <array>

namespace shiftback {
namespace {

using Words = std::vector<std::string>;

/// A space as the separator stands for any run of blanks.
Words words_of(std::string_view line, char separator) {
  Words words(1);
  bool is_quoted = false;
  for (const char c : separator == ' ' ? trim(line) : line) {
    if (c == '"') {
      is_quoted = !is_quoted;
    } else if (is_quoted || (c != separator && !(separator == ' ' && c == '\t'))) {
      words.back() += c;
    } else if (separator != ' ' || !words.back().empty()) {
      words.emplace_back();
    }
  }
  for (std::string& word : words) word = with_plain_minus(std::string(trim(word)));
  while (!words.empty() && words.back().empty()) words.pop_back();
  return words;
}

bool is_comment(std::string_view line) {
  return trim(line).find_first_of("#%!`") == 0 || trim(line).starts_with("//");
}

/// Such a cell begins like a comment, and its row must not vanish.
bool has_spreadsheet_error(std::string_view line) {
  return std::ranges::any_of(
      std::array{"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"},
      [&](const char* error) { return line.find(error) != std::string_view::npos; });
}

bool looks_numeric(std::string word) {
  std::erase_if(word, [](char c) { return c == ',' || c == '.' || c == '\''; });
  return parse_number(word).has_value();
}

/// Without letter case, and without a unit in brackets.
std::string bare(std::string_view name) {
  return lower_case(trim(name.substr(0, name.find_first_of("(["))));
}

class TableReader {
 public:
  TableReader(std::string_view text, const Path& path, const std::string& name)
      : lines_(split(text, '\n')), path_(path), name_(name) {
    if (!find_header()) take_two_bare_columns();
  }

  Samples read() {
    std::vector<Cell> cells;
    for (std::size_t line = first_row_; line < lines_.size(); ++line) {
      if (has_spreadsheet_error(lines_[line]))
        fail(line, "a cell holds a spreadsheet's error, and no number");
      const Words words = words_of(lines_[line].substr(0, lines_[line].find('#')), separator_);
      if (words.empty() || is_comment(lines_[line]) || words == header_) continue;
      // Under the header there may be a row of units, or a rule.
      if (cells.empty() && std::ranges::none_of(words, looks_numeric)) continue;
      if (cells.empty()) is_numbered_ = words.size() == header_.size() + 1 && words.front() == "1";
      const std::size_t skipped = is_numbered_ ? 1 : 0;
      const bool may_be_short = separator_ != ' ';
      if (words.size() > header_.size() + skipped ||
          words.size() < (may_be_short ? std::max(x_, value_) + 1 : header_.size()) + skipped) {
        fail(line, fmt::format("this row has {} values, but the header names {} columns{}",
                               words.size(), header_.size(),
                               separator_ == ',' && words.size() > header_.size()
                                   ? "; decimal commas need semicolons between the columns"
                                   : ""));
      }
      cells.push_back({line, words[x_ + skipped]});
      cells.push_back({line, words[value_ + skipped]});
    }
    return sorted(cells, decimal_mark(cells));
  }

 private:
  struct Cell {
    std::size_t line;
    std::string text;
  };

  /// The column with that name or, failing that, the one that has it but for case and unit.
  std::optional<std::size_t> column(const Words& names, const std::string& name,
                                    std::size_t line) const {
    for (const bool is_exact : {true, false}) {
      const auto matches = [&](const std::string& other) {
        return is_exact ? other == name : bare(other) == bare(name);
      };
      const auto count = std::ranges::count_if(names, matches);
      if (count > 1)
        fail(line,
             fmt::format(R"(more than one column could be "{}"; give each its own name)", name));
      if (count == 1) return std::ranges::find_if(names, matches) - names.begin();
    }
    return std::nullopt;
  }

  /// The header is the last line above the numbers that names both columns.
  bool find_header() {
    for (std::size_t line = 0; line < lines_.size() && !is_row(line); ++line) {
      std::string_view text = lines_[line];
      if (is_comment(text))
        text.remove_prefix(std::min(text.find_first_not_of("#%!/ \t"), text.size()));
      for (const char separator : {';', ',', '|', '\t', ' '}) {
        Words names = words_of(text, separator);
        if (separator == ' ')
          std::erase_if(names,
                        [](const std::string& word) { return word.find_first_of("([") == 0; });
        if (names.size() < 2 ||
            std::ranges::none_of(names, [](const auto& name) { return bare(name) == "x"; }))
          continue;
        other_names_ = names;
        const auto value = column(names, name_, line);
        if (!value) continue;
        x_ = column(names, "x", line).value();
        value_ = *value;
        header_ = std::move(names);
        separator_ =
            separator == '\t' && !header_.front().empty() && is_aligned(line) ? ' ' : separator;
        first_row_ = line + 1;
        break;
      }
    }
    return !header_.empty();
  }

  /// Whether tabs only line the columns up, so that several in a row make no empty cell.
  bool is_aligned(std::size_t header) const {
    return lines_[header].find("\t\t") == std::string_view::npos && header + 1 < lines_.size() &&
           words_of(lines_[header + 1], '\t').size() != header_.size() &&
           words_of(lines_[header + 1], ' ').size() == header_.size();
  }

  bool is_row(std::size_t line) const {
    return std::ranges::any_of(std::string_view(";,|\t "), [&](char separator) {
      const Words words = words_of(lines_[line], separator);
      return words.size() >= 2 && std::ranges::all_of(words, looks_numeric);
    });
  }

  void take_two_bare_columns() {
    if (!other_names_.empty()) {
      throw InputError(path_.string(), fmt::format(R"(there is no column "{}"; {})", name_,
                                                   suggest(name_, other_names_)));
    }
    while (first_row_ < lines_.size() &&
           (is_comment(lines_[first_row_]) || trim(lines_[first_row_]).empty()))
      ++first_row_;
    for (const char separator : {';', '|', ' ', ','}) {
      const Words words =
          first_row_ < lines_.size() ? words_of(lines_[first_row_], separator) : Words{};
      if (words.size() != 2 || !std::ranges::all_of(words, looks_numeric) ||
          words[0].ends_with(','))
        continue;
      separator_ = separator;
      header_ = {"x", name_};
      return;
    }
    throw InputError(
        path_.string(),
        fmt::format("no line names the columns x and {}; add such a header above the numbers",
                    name_));
  }

  /// One number that cannot be a group of thousands settles it for all.
  char decimal_mark(const std::vector<Cell>& cells) const {
    const Cell* doubtful = nullptr;
    for (const Cell& cell : cells) {
      const auto last = cell.text.find_last_of(",.");
      if (last == std::string::npos) continue;
      if (!may_group_thousands(cell.text, cell.text[last])) return cell.text[last];
      if (doubtful == nullptr && cell.text[last] == ',') doubtful = &cell;
    }
    if (doubtful == nullptr) return '.';
    fail(doubtful->line,
         fmt::format(
             "the comma in {} could mark decimals or thousands; save the table with decimal points",
             doubtful->text));
  }

  double value_of(const Cell& cell, char mark) const {
    std::string text = cell.text;
    const char group = mark == '.' ? ',' : '.';
    if (may_group_thousands(std::string_view(text).substr(0, text.find(mark)), group))
      std::erase(text, group);
    const bool is_mixed = text.find(group) != std::string::npos;
    std::ranges::replace(text, ',', '.');
    if (const auto value = parse_number(text); value && std::isfinite(*value) && !is_mixed)
      return *value;
    fail(
        cell.line,
        fmt::format(R"("{:.40}" is no number{})", cell.text,
                    is_mixed && looks_numeric(text) ? " with the decimal mark of the others" : ""));
  }

  Samples sorted(const std::vector<Cell>& cells, char mark) const {
    struct Row {
      double x;
      double value;
      std::size_t line;
    };
    std::vector<Row> rows;
    for (std::size_t k = 0; k < cells.size(); k += 2)
      rows.push_back({value_of(cells[k], mark), value_of(cells[k + 1], mark), cells[k].line});
    std::ranges::stable_sort(rows, {}, &Row::x);
    Samples samples;
    for (const Row& row : rows) {
      if (samples.x.empty() || row.x != samples.x.back()) {
        samples.x.push_back(row.x);
        samples.values.push_back(row.value);
      } else if (row.value != samples.values.back()) {
        fail(row.line, fmt::format("x = {} has two values, {} and {}; keep one", row.x,
                                   samples.values.back(), row.value));
      }
    }
    if (samples.x.size() < 2)
      throw InputError(path_.string(), "a profile needs at least two rows of numbers");
    return samples;
  }

  [[noreturn]] void fail(std::size_t line, const std::string& cause) const {
    throw InputError(fmt::format("{}:{}", path_.string(), line + 1), cause);
  }

  std::vector<std::string_view> lines_;
  const Path& path_;
  const std::string& name_;
  Words header_;
  Words other_names_;  ///< of a header that has x, and perhaps not our column
  char separator_ = ',';
  std::size_t x_ = 0;
  std::size_t value_ = 1;
  std::size_t first_row_ = 0;
  bool is_numbered_ =
      false;  ///< whether rows begin with a count that has no name, as R writes them
};

}  // namespace

Samples read_samples(std::string_view text, const Path& path, const std::string& name) {
  return TableReader(text, path, name).read();
}

}  // namespace shiftback
