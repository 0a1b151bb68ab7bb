#include <shiftback/profile/profile_table.hpp>

#include <shiftback/error/error.hpp>
#include <shiftback/profile/resample.hpp>
#include <shiftback/text/number.hpp>
#include <shiftback/text/text.hpp>

#include <fmt/format.h>
#include <cstring>

namespace shiftback {

ProfileFormat::ProfileFormat(Layout layout) : layout_(std::move(layout)) {
  for (Index site = layout_.own().first; site < layout_.own().end(); ++site) {
    append_number(positions_, layout_.grid.x(site));
    positions_ += ',';
  }
}

std::string ProfileFormat::operator()(ConstSpan state) const {
  std::string text;
  if (layout_.ranks().is_first()) {
    text = "x";
    for (const Field& field : layout_.fields) text += ',' + field.name;
    text += '\n';
  }
  text.reserve(text.size() + positions_.size() + state.size() * longest_number);
  const Index sites = layout_.own().count;
  std::string row(longest_number * (layout_.field_count() + 1), ' ');
  const char* position = positions_.data();
  for (Index i = 0; i < sites; ++i) {
    char* next = row.data();
    while ((*next++ = *position++) != ',') continue;
    for (Index f = 0; f < layout_.field_count(); ++f) {
      next = write_number(next, state[f * sites + i]);
      *next++ = ',';
    }
    next[-1] = '\n';
    text.append(row.data(), next - row.data());
  }
  return layout_.ranks().joined(std::move(text));
}

/// A line with dx and the names of the fields, and then the doubles of one field after another.
std::string pack_profile(const Layout& layout, ConstSpan state) {
  std::string bytes;
  append_number(bytes, layout.grid.dx);
  for (const Field& field : layout.fields) bytes += ',' + field.name;
  bytes += '\n';
  for (Index f = 0; f < layout.field_count(); ++f) {
    const ConstSpan field = layout.field(state, f);
    bytes +=
        layout.ranks().joined({reinterpret_cast<const char*>(field.data()), field.size_bytes()});
  }
  return bytes;
}

std::string unpack_profile(std::string_view bytes) {
  const auto words = split(bytes.substr(0, bytes.find('\n')), ',');
  bytes.remove_prefix(bytes.find('\n') + 1);
  Vector state(bytes.size() / sizeof(double));
  std::memcpy(state.data(), bytes.data(), Span(state).size_bytes());
  Layout layout;
  for (const std::string_view name : std::span(words).subspan(1))
    layout.fields.push_back({std::string(name)});
  layout.grid = {std::ssize(state) / std::max<Index>(layout.field_count(), 1),
                 parse_number(words.front()).value_or(0)};
  return format_profile(layout, state);
}

Vector read_profile(const Path& path, const std::string& field, const Grid& grid,
                    std::optional<double> ahead) {
  constexpr std::size_t most_megabytes = 1000;
  return parse_profile(read_text(path, most_megabytes), path, field, grid, ahead);
}

Vector parse_profile(const std::string& text, const Path& path, const std::string& field,
                     const Grid& grid, std::optional<double> ahead) {
  const Samples samples = read_samples(text, path, field);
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
