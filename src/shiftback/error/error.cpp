#include <shiftback/error/error.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>

namespace shiftback {
namespace {

bool same_letter(unsigned char a, unsigned char b) { return std::tolower(a) == std::tolower(b); }

/// The number of letters to add, drop, change or swap with a neighbour, whatever their case.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector table(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      auto& best = table[i][j];
      if (i == 0 || j == 0) {
        best = i + j;
        continue;
      }
      const std::size_t change = same_letter(a[i - 1], b[j - 1]) ? 0 : 1;
      best = std::min({table[i - 1][j] + 1, table[i][j - 1] + 1, table[i - 1][j - 1] + change});
      if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) && same_letter(a[i - 2], b[j - 1])) {
        best = std::min(best, table[i - 2][j - 2] + 1);
      }
    }
  }
  return table.back().back();
}

}  // namespace

std::string suggest(std::string_view word, const std::vector<std::string>& known) {
  if (known.empty()) return "there are none to choose from";
  constexpr std::size_t longest = 100;  // the distance takes quadratic time
  word = word.substr(0, longest);
  const auto distance = [&](const std::string& other) {
    return edit_distance(word, std::string_view(other).substr(0, longest));
  };
  const auto nearest = std::ranges::min_element(known, {}, distance);
  if (2 * distance(*nearest) <= std::max(word.size(), nearest->size())) {
    return fmt::format("did you mean \"{}\"?", *nearest);
  }
  return fmt::format("choose from {}", fmt::join(known, ", "));
}

std::string offer(std::string_view word, const std::vector<std::string>& choices) {
  const std::string nearest = suggest(word, choices);
  return nearest.ends_with('?')
             ? fmt::format("{} The choices are {}", nearest, fmt::join(choices, ", "))
             : nearest;
}

}  // namespace shiftback
