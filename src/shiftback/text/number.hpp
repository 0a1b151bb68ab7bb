#pragma once

#include <optional>
#include <string>

namespace shiftback {

/// The whole of a text as a number, as C and Fortran print them: also +1.0D-3, 1.0-300 and NaN. The
/// locale plays no part. What is too small for a double is zero, and what is too large infinite.
std::optional<double> parse_number(std::string_view text);

/// The most characters that write_number writes, with one to set it off.
inline constexpr std::size_t longest_number = 25;

/// Writes the fewest digits that give the number back exactly, and returns their end.
char* write_number(char* out, double value);
void append_number(std::string& text, double value);

/// Whether a text could be a whole number with its thousands set off by `mark`, as 12,500 could.
bool may_group_thousands(std::string_view text, char mark);

/// The nearest number that has two significant digits.
double two_digits(double value);

}  // namespace shiftback
