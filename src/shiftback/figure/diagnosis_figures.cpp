#include <shiftback/figure/diagnosis_figures.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace shiftback {
namespace {

/// Every column of a table against its first, on a logarithmic scale.
std::string history_panel(const StoredRun& run, const Path& table, const Path& directory,
                          const std::string& label) {
  const auto names = run.table(table).names();
  std::vector<std::string> curves;
  for (std::size_t k = 1; k < names.size(); ++k) {
    curves.push_back(fmt::format(
        "{} using 1:{} with linespoints pointtype 7 pointsize 0.4 {} title {} noenhanced",
        data_file(table, directory), k + 1, colour(k - 1), literal(names[k])));
  }
  return y_label(label) +
         fmt::format("set logscale y\nset format y '10^{{%T}}'\nunset mytics\nplot {}\n",
                     fmt::join(curves, ", \\\n     "));
}

std::vector<std::string> matrix_panels(const Path& table, const Path& directory) {
  std::vector<std::string> panels;
  for (const auto& [column, title] :
       {std::pair{"A", "A"}, std::pair{"M", "M"}, std::pair{"MinvA", "M^{-1}A"}}) {
    // The borders split off a few large eigenvalues, which would squeeze the rest into a dot.
    panels.push_back(
        y_label("imaginary part") +
        fmt::format(
            "set xrange [-0.25:2.25]\nset yrange [-1.1:1.1]\nset label '{}' at graph 0.9, 0.85\n"
            "plot {} using '{}_re':'{}_im' with points pointtype 7 pointsize 0.25 {}\nunset "
            "label\n",
            title, data_file(table, directory), column, column, colour(0)));
  }
  return panels;
}

}  // namespace

std::vector<Figure> diagnosis_figures(const StoredRun& run, const Path& directory) {
  struct History {
    const char* stem;
    const char* x_label;
    const char* y_label;
  };
  std::vector<Figure> figures;
  for (const auto& [stem, x_label, y_label] :
       {History{"lifting", "lattice steps after lifting", "error of the populations"},
        History{"gmres", "GMRES iteration", "relative residual"},
        History{"newton", "Newton step", "largest entry"}}) {
    const Path table = run.path() / fmt::format("{}.csv", stem);
    if (!run.has(table)) continue;
    figures.push_back(stacked(stem, {history_panel(run, table, directory, y_label)}, x_label,
                              run.name(), Key::beside));
  }
  if (const Path table = run.path() / "matrices.csv"; run.has(table)) {
    figures.push_back(stacked("matrices", matrix_panels(table, directory), "real part",
                              run.name() + ": eigenvalues", Key::none));
  }
  return figures;
}

}  // namespace shiftback
