#include <shiftback/page/presentation.hpp>

#include <shiftback/figure/run_figures.hpp>
#include <shiftback/page/page.hpp>

namespace shiftback {

Drawn present(const std::vector<StoredRun>& runs, const Axes& axes, const Path& directory,
              const std::vector<std::string>& formats) {
  const auto figures = runs.size() == 1 ? figures_of(runs.front(), axes, directory)
                                        : std::vector{branch_figure(runs, axes, directory)};
  create_directories(directory);
  Drawn drawn = draw(figures, directory, formats);
  if (runs.size() == 1) {
    drawn.files.push_back(directory / "report.html");
    write_file(drawn.files.back(), format_page(runs.front()));
  }
  return drawn;
}

}  // namespace shiftback
