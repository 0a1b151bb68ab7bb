#include <shiftback/result/neutral_mode.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace shiftback {
namespace {

/// With a factor for each field, and perhaps a constant after them.
std::string linear_formula(const Layout& layout, ConstSpan factors) {
  std::string text;
  for (Index k = 0; k < std::ssize(factors); ++k) {
    if (factors[k] == 0) continue;
    const bool is_negative = factors[k] < 0;
    text += text.empty() ? (is_negative ? "-" : "") : (is_negative ? " - " : " + ");
    const std::string number = fmt::format("{:.6g}", std::abs(factors[k]));
    text += k == layout.field_count() ? number
                                      : (number == "1" ? "" : number + " ") + layout.fields[k].name;
  }
  return text;
}

}  // namespace

double total_of(const Layout& layout, const NeutralMode& mode) {
  return dot(mode.coefficients, mode.means) * layout.grid.length();
}

std::string text_of(const Layout& layout, const NeutralMode& mode) {
  if (mode.kind == NeutralMode::Kind::conserved)
    return fmt::format("the integral of {} is {:.7g}", linear_formula(layout, mode.coefficients),
                       total_of(layout, mode));
  if (mode.kind == NeutralMode::Kind::translation) {
    return fmt::format("the part from x = {:.4g} to {:.4g} can move freely",
                       mode.sites.first * layout.grid.dx, mode.sites.end() * layout.grid.dx);
  }
  std::vector<std::string> names;
  std::vector<std::string> changes;
  const Index width = layout.field_count() + 1;
  for (Index f = 0; f < layout.field_count(); ++f) {
    std::string change =
        linear_formula(layout, ConstSpan(mode.coefficients).subspan(f * width, width));
    if (change.empty()) continue;
    names.push_back(layout.fields[f].name);
    changes.push_back(std::move(change));
  }
  return fmt::format("({}) can change along ({})", fmt::join(names, ", "),
                     fmt::join(changes, ", "));
}

}  // namespace shiftback
