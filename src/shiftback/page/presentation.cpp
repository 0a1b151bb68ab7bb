#include <shiftback/page/presentation.hpp>

#include <shiftback/figure/run_figures.hpp>
#include <shiftback/page/page.hpp>
#include <shiftback/store/run_directory.hpp>

namespace shiftback {

Drawn present(const std::vector<StoredRun>& runs, const Axes& axes, const Path& directory,
              const std::vector<std::string>& formats, Tables tables) {
  const auto figures = runs.size() == 1 ? figures_of(runs.front(), axes, directory)
                                        : std::vector{branch_figure(runs, axes, directory)};
  const std::string page = runs.size() == 1 ? format_page(runs.front()) : "";
  // The scripts read the tables themselves.
  std::vector<std::string> notices;
  for (const StoredRun& run : runs) {
    if (tables == Tables::may_be_edited)
      notices.push_back(RunDirectory::restore(run.files(), run.path()));
  }
  create_directories(directory);
  Drawn drawn = draw(figures, directory, formats);
  std::erase(notices, "");
  drawn.notices = std::move(notices);
  if (runs.size() == 1) {
    drawn.files.push_back(directory / "report.html");
    write_file(drawn.files.back(), page);
  }
  return drawn;
}

}  // namespace shiftback
