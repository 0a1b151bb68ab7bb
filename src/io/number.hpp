#pragma once

#include <optional>
#include <string_view>

namespace shiftback {

/// The whole of a text as a number, as C and Fortran print them: also +1.0D-3, 1.0-300 and NaN. The
/// locale plays no part. What is too small for a double is zero, and what is too large infinite.
std::optional<double> parse_number(std::string_view text);

}  // namespace shiftback
