#include <shiftback/figure/branch_figure.hpp>

#include <fmt/format.h>

namespace shiftback {
namespace {

/// The range of a column over all runs with a margin, and wide enough not to magnify rounding.
std::string range_of(const std::vector<StoredRun>& runs, const std::string& column, double margin,
                     double least_width) {
  Vector values;
  for (const StoredRun& run : runs) {
    std::ranges::copy(run.branch().numbers(column), std::back_inserter(values));
  }
  const auto [min, max] = std::ranges::minmax(values);
  const double width = std::max(max - min, least_width * max_norm(values));
  const double half = width > 0 ? (0.5 + margin) * width : 1;
  return fmt::format("[{:.10g}:{:.10g}]", (min + max) / 2 - half, (min + max) / 2 + half);
}

Axes completed(Axes axes, const StoredRun& run) {
  if (axes.x.empty()) axes.x = run.varied().empty() ? "speed" : run.varied();
  if (!axes.y.empty()) return axes;
  const std::string field = run.fields().front();
  const auto variation = [&](const std::string& column) {
    const auto [min, max] = std::ranges::minmax(run.branch().numbers(column));
    return max - min;
  };
  const bool behind_tells_more = variation(field + "_behind") > 1.01 * variation(field + "_max");
  const std::string height = field + (behind_tells_more ? "_behind" : "_max");
  if (axes.x == "speed" || variation("speed") == 0) {
    axes.y = {height, field + "_slope"};
  } else {
    axes.y = {"speed", height};
  }
  return axes;
}

std::vector<std::string> curves_of(const StoredRun& run, const std::string& x, const std::string& y,
                                   const std::string& style, const Path& directory) {
  const std::string file = literal(proximate(run.path() / "branch.csv", directory).string());
  const std::string along = fmt::format("(column({}))", literal(x));
  const std::string special =
      fmt::format("{} using {}:(strcol('type') ne '' ? column({}) : NaN)", file, along, literal(y));
  return {
      fmt::format("{} using {}:{} with lines linewidth 2 {}", file, literal(x), literal(y), style),
      special + " with points pointtype 7 pointsize 0.6 linecolor 'black'",
      special + ":(strcol('type').' '.strcol('label')) with labels font ',9' offset 0, 0.8"};
}

}  // namespace

std::string axis_label(const std::string& column, const std::vector<std::string>& fields) {
  // Some SVG viewers drop a plain space next to a change of font.
  if (column == "speed") return "speed\u00a0" + symbol("c");
  if (column == "critical_speed") return "critical speed\u00a0" + symbol("c") + "*";
  for (const std::string& field : fields) {
    if (column == field + "_max") return "max\u00a0" + symbol(field);
    if (column == field + "_min") return "min\u00a0" + symbol(field);
    if (column == field + "_behind") return symbol(field) + "\u00a0behind";
    if (column == field + "_slope") return fmt::format("max |d{}/d{}|", symbol(field), symbol("x"));
  }
  return symbol(column);
}

Figure branch_figure(const std::vector<StoredRun>& runs, Axes axes, const Path& directory) {
  axes = completed(std::move(axes), runs.front());
  const auto fields = runs.front().fields();
  std::vector<std::string> panels;
  for (const std::string& y : axes.y) {
    std::vector<std::string> curves;
    for (std::size_t k = 0; k < runs.size(); ++k) {
      std::string style = colour(k);
      if (runs.size() > 1 && panels.empty()) {
        const Path name = weakly_canonical(runs[k].path()).filename();
        style += fmt::format(" title {} noenhanced", literal(name.string()));
      }
      std::ranges::copy(curves_of(runs[k], axes.x, y, style, directory),
                        std::back_inserter(curves));
    }
    panels.push_back(y_label(axis_label(y, fields)) +
                     fmt::format("set yrange {}\nplot {}\n", range_of(runs, y, 0.2, 0.02),
                                 fmt::join(curves, ", \\\n     ")));
  }
  const bool has_key = runs.size() > 1;
  return {.stem = "branch",
          .width = has_key ? 6.8 : 5.2,
          .height = 1.4 + 1.7 * std::ssize(panels),
          .commands = fmt::format("set xrange {}\nset key at screen 0.76, graph 1 left top\n",
                                  range_of(runs, axes.x, 0.08, 1e-6)) +
                      stacked(panels, axis_label(axes.x, fields), runs.front().name(),
                              has_key ? 0.75 : 0.96)};
}

}  // namespace shiftback
