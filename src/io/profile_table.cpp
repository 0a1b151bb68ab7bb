#include <shiftback/io/profile_table.hpp>

#include <shiftback/error/error.hpp>
#include <shiftback/io/resample.hpp>
#include <shiftback/io/table.hpp>

#include <fmt/core.h>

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

Vector read_profile(const Path& path, const std::string& field, const Grid& grid,
                    std::optional<double> ahead) {
  constexpr std::size_t most_megabytes = 1000;
  const Samples samples = read_samples(read_text(path, most_megabytes), path, field);
  Vector profile = resample(samples, grid, ahead);
  const auto range = [](const Vector& values) {
    return std::ranges::max(values) - std::ranges::min(values);
  };
  if (!std::isfinite(max_norm(profile)))
    throw InputError(path.string(), "its numbers are too large to interpolate");
  if (range(profile) < 0.6 * range(samples.values)) {
    throw InputError(
        path.string(),
        fmt::format(
            "x runs from {:.6g} to {:.6g}, and much of {} lies outside the lattice from 0 to "
            "{:.6g}; shift or scale x",
            samples.x.front(), samples.x.back(), field, grid.length()));
  }
  return profile;
}

}  // namespace shiftback
