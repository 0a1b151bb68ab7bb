#pragma once

#include <string>
#include <vector>

namespace shiftback {

/// The bytes of a text file as UTF-8, with plain line ends and spaces. A byte-order mark or zero
/// bytes show UTF-16 and UTF-32; what is not UTF-8 either is taken for Windows-1252, which includes
/// Latin-1. Throws InputError, without a place, for a file that is no text.
std::string decode(std::string_view bytes);

/// With the minus signs of typography as hyphens.
std::string with_plain_minus(std::string text);

void replace_all(std::string& text, std::string_view from, std::string_view to);
std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);

}  // namespace shiftback
