#include <shiftback/figure/spectrum_figures.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

namespace shiftback {
namespace {

/// The rows of a table that have one kind, as points in the plane. The columns have a prefix.
std::string of_kind(const Path& table, const Path& directory, std::string_view kind,
                    std::string_view style, std::string_view prefix = "") {
  return fmt::format(
      "{0} using (strcol('kind') eq '{1}' ? column('{3}re') : NaN):'{3}im' with points {2}",
      data_file(table, directory), kind, style, prefix);
}

void add_eigenvalues(std::vector<std::string>& curves, const StoredRun& run, const Path& directory,
                     std::string_view prefix) {
  const Path table = run.path() / "eigenvalues.csv";
  const auto kinds = run.table(table).texts("kind");
  for (const auto& [kind, style] :
       {std::pair{"continuum", "pointtype 6 pointsize 0.7 linecolor 'black'"},
        std::pair{"translation", "pointtype 5 pointsize 0.7 linecolor '#009e73'"},
        std::pair{"conserved", "pointtype 9 pointsize 0.9 linecolor '#009e73'"},
        std::pair{"symmetry", "pointtype 13 pointsize 0.9 linecolor '#009e73'"},
        std::pair{"phase", "pointtype 6 pointsize 1.4 linecolor '#009e73'"},
        std::pair{"point", "pointtype 7 pointsize 0.8 linecolor '#0072b2'"}}) {
    if (std::ranges::count(kinds, kind) > 0)
      curves.push_back(of_kind(table, directory, kind, style, prefix) +
                       fmt::format(" title '{}'", kind));
  }
}

}  // namespace

Figure spectrum_figure(const StoredRun& run, const Path& directory) {
  const Table values = run.table(run.path() / "eigenvalues.csv");
  const Json stability = run.report().value("stability", Json::object());
  Vector reals = values.numbers("re");
  reals.insert(reals.end(),
               {0, stability.value("essential_edge", 0.0), stability.value("absolute_edge", 0.0)});
  const auto [left, right] = std::ranges::minmax(reals);
  const double width = right > left ? right - left : 1;
  const double height = std::max(1.3 * max_norm(values.numbers("im")), 0.6 * width);

  std::vector<std::string> curves;
  if (const Path far = run.path() / "far-field.csv"; run.has(far)) {
    for (const auto& [kind, shade] :
         {std::pair{"essential", "#b8b8b8"}, std::pair{"absolute", "#e69f00"}}) {
      curves.push_back(of_kind(far, directory, kind,
                               fmt::format("pointtype 7 pointsize 0.25 linecolor '{}'", shade)));
      curves.push_back(fmt::format(
          "keyentry with lines linewidth 3 linecolor '{}' title '{} spectrum'", shade, kind));
    }
  }
  if (const Path bloch = run.path() / "bloch.csv"; run.has(bloch)) {
    curves.push_back(data_file(bloch, directory) +
                     " using 're':'im' with points pointtype 7 pointsize 0.3 linecolor '#e69f00' "
                     "title 'sidebands'");
  }
  add_eigenvalues(curves, run, directory, "");
  const std::string panel =
      y_label("Im λ") +
      fmt::format(
          "set xrange [{:.6g}:{:.6g}]\nset yrange [{:.6g}:{:.6g}]\nset yzeroaxis\nplot {}\n",
          left - 0.15 * width, right + 0.15 * width, -height, height,
          fmt::join(curves, ", \\\n     "));
  return stacked("spectrum", {panel}, "Re λ",
                 fmt::format("{}: {}", run.name(), stability.value("verdict", "")), Key::beside);
}

Figure multiplier_figure(const StoredRun& run, const Path& directory) {
  // Farther ones would shrink the circle to a dot.
  constexpr double largest_shown = 4;
  const Table values = run.table(run.path() / "eigenvalues.csv");
  const double largest = std::max(
      {1.0, max_norm(values.numbers("multiplier_re")), max_norm(values.numbers("multiplier_im"))});
  std::vector<std::string> curves;
  add_eigenvalues(curves, run, directory, "multiplier_");
  const std::string title = fmt::format(
      "{}: {}{}", run.name(), run.report().value("stability", Json::object()).value("verdict", ""),
      largest > largest_shown ? fmt::format(", with multipliers up to {:.3g}", largest) : "");
  return {
      "multipliers", 5.6, 4.0,
      fmt::format("set title {0} noenhanced offset 0, -0.6\nset size ratio -1\nset xrange "
                  "[-{1:.4g}:{1:.4g}]\nset yrange [-{1:.4g}:{1:.4g}]\n"
                  "set xlabel 'Re μ'\nset ylabel 'Im μ'\nset zeroaxis\nset key outside right top\n"
                  "set object circle at 0, 0 size 1 fillstyle empty border rgb '#808080' "
                  "behind\nplot {2}\n",
                  literal(title), 1.2 * std::min(largest, largest_shown),
                  fmt::join(curves, ", \\\n     "))};
}

Figure bloch_figure(const StoredRun& run, const Path& directory) {
  const Path file = run.path() / "bloch.csv";
  const Table modes = run.table(file);
  const Vector ks = modes.numbers("k");
  const Vector reals = modes.numbers("re");
  // The highest curve fills half the height.
  std::map<double, double> highest;
  for (std::size_t j = 0; j < ks.size(); ++j) {
    double& value = highest.try_emplace(ks[j], reals[j]).first->second;
    value = std::max(value, reals[j]);
  }
  Vector curve;
  for (const auto& [k, value] : highest) curve.push_back(value);
  const auto [low, high] = std::ranges::minmax(curve);
  const double height = std::max(high, 0.0) > low ? std::max(high, 0.0) - low : 1;
  const Json stability = run.report().value("stability", Json::object());
  const std::string panel =
      y_label("Re λ") +
      fmt::format(
          "set xrange [{0:.6g}:{1:.6g}]\nset yrange [{2:.6g}:{3:.6g}]\nset xzeroaxis\n"
          "plot {4} using 'k':'re' with points pointtype 7 pointsize 0.45 {5} title 'sidebands', "
          "\\\n"
          "     -({6:.8g}) * x**2 with lines linewidth 0.8 linecolor 'black' title 'phase "
          "diffusion'\n",
          -1.03 * max_norm(ks), 1.03 * max_norm(ks), low - 0.8 * height,
          std::max(high, 0.0) + 0.2 * height, data_file(file, directory), colour(0),
          stability.value("phase_diffusion", 0.0));
  return stacked("bloch", {panel}, "wave number " + symbol("k"),
                 fmt::format("{}: {}", run.name(), stability.value("verdict", "")), Key::beside);
}

Figure eigenfunction_figure(const StoredRun& run, const Path& directory) {
  constexpr std::size_t most = 4;
  const Table values = run.table(run.path() / "eigenvalues.csv");
  const Vector reals = values.numbers("re");
  const Vector imaginaries = values.numbers("im");
  std::vector<Index> rows;
  for (Index row = 0; row < values.size() && rows.size() < most; ++row) {
    if (imaginaries[row] >= 0) rows.push_back(row);
  }
  std::vector<std::string> panels;
  for (const std::string& field : run.fields()) {
    std::vector<std::string> curves;
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const Index row = rows[k];
      const Path file = run.path() / "eigenfunctions" / fmt::format("{}.csv", row + 1);
      const auto part = [&](const char* ending) {
        return fmt::format("{} using 'x':{} with lines linewidth 1.6 {}",
                           data_file(file, directory), literal(field + ending), colour(k));
      };
      const std::string pair =
          imaginaries[row] > 0 ? fmt::format(" + {:.3g}i", imaginaries[row]) : "";
      curves.push_back(fmt::format("{} title 'λ = {:.3g}{}'", part("_re"), reals[row], pair));
      if (!pair.empty()) curves.push_back(part("_im") + " dashtype (6,5)");
    }
    panels.push_back(y_label("weighted δ" + symbol(field)) + tight_axes +
                     fmt::format("plot {}\n", fmt::join(curves, ", \\\n     ")));
  }
  return stacked("eigenfunctions", panels, symbol("x"), run.name(), Key::beside);
}

}  // namespace shiftback
