#include <shiftback/text/text.hpp>

#include <shiftback/error/error.hpp>

#include <iconv.h>

#include <algorithm>
#include <optional>

namespace shiftback {
namespace {

std::optional<std::string> converted(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string source(bytes);
  std::string text(3 * bytes.size(), '\0');
  char* in = source.data();
  char* out = text.data();
  std::size_t unread = source.size();
  std::size_t room = text.size();
  iconv(converter, &in, &unread, &out, &room);
  iconv_close(converter);
  text.resize(text.size() - room);
  return unread == 0 ? std::optional(std::move(text)) : std::nullopt;
}

/// Western text has its accented letters among plain ones. Three in a row outside a comment, or one
/// in UTF-8, mean another code page or a damaged file, and which cannot be told.
void require_western(std::string_view bytes) {
  int number = 0;
  for (const std::string_view line : split(bytes, '\n')) {
    ++number;
    int run = 0;
    char before = 0;
    for (const char c : line.substr(0, line.find('#'))) {
      run = (c & 0x80) != 0 && c != '\xa0' ? run + 1 : 0;
      if (run == 3 || (before == '\xc3' && (c & 0xc0) == 0x80)) {
        throw InputError("line " + std::to_string(number) +
                         " is neither UTF-8 nor Latin-1; save the file as UTF-8");
      }
      before = c;
    }
  }
}

std::vector<const char*> likely_encodings(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return {"UTF-32LE"};
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return {"UTF-32BE"};
  if (bytes.starts_with("\xff\xfe") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0))
    return {"UTF-16LE"};
  if (bytes.starts_with("\xfe\xff") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0))
    return {"UTF-16BE"};
  return {"UTF-8", "WINDOWS-1252", "ISO-8859-1"};
}

}  // namespace

std::string decode(std::string_view bytes) {
  const bool is_plain = std::ranges::all_of(
      bytes, [](unsigned char c) { return (c >= ' ' && c < 0x7f) || c == '\n' || c == '\t'; });
  if (is_plain) return std::string(bytes);
  for (const char* encoding : likely_encodings(bytes)) {
    if (encoding == std::string_view("WINDOWS-1252")) require_western(bytes);
    auto text = converted(bytes, encoding);
    if (!text || text->find('\0') != std::string::npos) continue;
    replace_all(*text, "\r\r\n", "\n");
    replace_all(*text, "\r\n", "\n");
    std::ranges::replace(*text, '\r', '\n');
    for (const char* invisible : {"\ufeff", "\u200b", "\x1a"}) replace_all(*text, invisible, "");
    for (const char* space : {"\u00a0", "\u2009", "\u202f"}) replace_all(*text, space, " ");
    return std::move(*text);
  }
  throw InputError("this is no text file; save it as plain text, or a spreadsheet as CSV");
}

std::string with_plain_minus(std::string text) {
  for (const char* dash : {"\u2212", "\u2013"}) replace_all(text, dash, "-");
  return text;
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  if (text.find(from) == std::string::npos) return;
  std::string result;
  std::size_t done = 0;
  for (auto next = text.find(from); next != std::string::npos; next = text.find(from, done)) {
    result.append(text, done, next - done).append(to);
    done = next + from.size();
  }
  text = result.append(text, done);
}

std::string_view trim(std::string_view text) {
  const auto first = text.find_first_not_of(" \t\r");
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(" \t\r") - first + 1);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t begin = 0, end = 0; begin <= text.size(); begin = end + 1) {
    end = std::min(text.find(separator, begin), text.size());
    parts.push_back(text.substr(begin, end - begin));
  }
  return parts;
}

}  // namespace shiftback
