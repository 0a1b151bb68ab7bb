#include <shiftback/case/plain_toml.hpp>

#include <shiftback/error/error.hpp>
#include <shiftback/text/number.hpp>
#include <shiftback/text/text.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace shiftback {
namespace {

std::string plain_value(std::string_view rest_of_line, const std::string& place) {
  std::string value(trim(rest_of_line));
  if (value.starts_with("\u201c") || value.starts_with("\u201e") || value.starts_with("\u2018")) {
    for (const char* quote : {"\u201c", "\u201d", "\u201e"}) replace_all(value, quote, "\"");
    for (const char* quote : {"\u2018", "\u2019"}) replace_all(value, quote, "'");
    return value;
  }
  std::string word =
      with_plain_minus(std::string(trim(std::string_view(value).substr(0, value.find('#')))));
  if (word.ends_with(';')) word.pop_back();
  if (may_group_thousands(word, ',')) {
    std::string whole = word;
    std::erase(whole, ',');
    std::string fraction = word;
    std::ranges::replace(fraction, ',', '.');
    throw InputError(
        place, fmt::format("{} could mean {} or {}; write one of those", word, whole, fraction));
  }
  std::ranges::replace(word, ',', '.');
  const auto number = parse_number(word);
  return number ? fmt::format("{:.17e}", *number) : value;
}

}  // namespace

std::string plain_toml(std::string_view text, const Path& path) {
  std::string result;
  int number = 0;
  bool is_in_long_text = false;
  for (const std::string_view line : split(text, '\n')) {
    ++number;
    const auto equals = line.find('=');
    const std::string_view key = trim(line.substr(0, equals));
    if (is_in_long_text || equals == std::string_view::npos ||
        key.find_first_of("#[\"'") != std::string_view::npos) {
      result += line;
    } else {
      const bool needs_quotes = std::ranges::any_of(key, [](unsigned char c) { return c >= 0x80; });
      result += fmt::format(
          "{0}{1}{0} = {2}", needs_quotes ? "'" : "", key,
          plain_value(line.substr(equals + 1), fmt::format("{}:{}", path.string(), number)));
    }
    result += '\n';
    for (const char* fence : {"\"\"\"", "'''"}) {
      const bool is_comment = !is_in_long_text && line.find('#') < line.find(fence);
      if (!is_comment && line.find(fence) != std::string_view::npos &&
          line.find(fence) == line.rfind(fence)) {
        is_in_long_text = !is_in_long_text;
      }
    }
  }
  return result;
}

}  // namespace shiftback
