#include <shiftback/text/number.hpp>

#include <fmt/compile.h>

#include <fmt/format.h>
#include <array>
#include <charconv>
#include <string>

namespace shiftback {

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  const char* const last = text.data() + text.size();
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), last, value);
  if (error == std::errc::invalid_argument) return std::nullopt;
  if (end == last) {
    if (error == std::errc{}) return value;
    long double wide = 0;
    if (std::from_chars(text.data(), last, wide).ec != std::errc{}) return std::nullopt;
    return static_cast<double>(wide);
  }
  // Fortran marks a double's exponent with D, and leaves the letter out before three digits.
  const std::string_view mantissa(text.data(), end - text.data());
  std::string_view exponent = text.substr(mantissa.size());
  if (mantissa.find_first_of("eEnN") != std::string_view::npos) return std::nullopt;
  const bool is_bare = exponent.size() == 4 && (*end == '-' || *end == '+') &&
                       mantissa.find('.') != std::string_view::npos;
  if (*end != 'D' && *end != 'd' && !is_bare) return std::nullopt;
  if (!is_bare) exponent.remove_prefix(1);
  const std::string plain = std::string(mantissa) + 'e' + std::string(exponent);
  return plain.find_first_of("dD") == std::string::npos && !exponent.empty() ? parse_number(plain)
                                                                             : std::nullopt;
}

char* write_number(char* out, double value) {
  return fmt::format_to(out, FMT_COMPILE("{}"), value);
}

void append_number(std::string& text, double value) {
  std::array<char, longest_number> digits;
  text.append(digits.data(), write_number(digits.data(), value) - digits.data());
}

bool may_group_thousands(std::string_view text, char mark) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  if (text.size() < 5 || text.size() % 4 == 0 || text.front() == '0') return false;
  for (std::size_t k = 0; k < text.size(); ++k) {
    const bool is_digit = text[k] >= '0' && text[k] <= '9';
    if ((text.size() - k) % 4 == 0 ? text[k] != mark : !is_digit) return false;
  }
  return true;
}

double two_digits(double value) {
  return parse_number(fmt::format("{:.1e}", value)).value_or(value);
}

}  // namespace shiftback
