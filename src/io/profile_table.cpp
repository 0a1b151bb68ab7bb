#include <shiftback/io/profile_table.hpp>

#include <shiftback/error/error.hpp>
#include <shiftback/io/table.hpp>

namespace shiftback {

std::string format_profile(const Layout& layout, ConstSpan state) {
  Vector x(layout.grid.sites);
  for (Index i = 0; i < layout.grid.sites; ++i) x[i] = layout.grid.x(i);
  std::vector<std::string> names{"x"};
  std::vector<ConstSpan> columns{x};
  for (Index f = 0; f < layout.field_count(); ++f) {
    names.push_back(layout.fields[f].name);
    columns.push_back(layout.field(state, f));
  }
  return format_table(names, columns);
}

Vector read_profile(const Path& path, const std::string& field, const Grid& grid) {
  const Table table = Table::read(path);
  const Vector x = table.numbers("x");
  const Vector values = table.numbers(field);
  if (x.size() < 2) throw InputError(path.string(), "a profile needs at least two rows");
  if (const auto fall = std::ranges::adjacent_find(x, std::greater_equal{}); fall != x.end()) {
    throw InputError(table.place(fall - x.begin() + 1), "x must rise from row to row");
  }
  Vector profile(grid.sites);
  for (Index i = 0; i < grid.sites; ++i) {
    const double at = std::clamp(grid.x(i), x.front(), x.back());
    const Index k = std::lower_bound(x.begin() + 1, x.end(), at) - x.begin();
    profile[i] = std::lerp(values[k - 1], values[k], (at - x[k - 1]) / (x[k] - x[k - 1]));
  }
  return profile;
}

}  // namespace shiftback
