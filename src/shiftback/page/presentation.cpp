#include <shiftback/page/presentation.hpp>

#include <shiftback/figure/run_figures.hpp>
#include <shiftback/page/page.hpp>
#include <shiftback/store/run_directory.hpp>

namespace shiftback {

namespace {

Drawn present_figures(const std::vector<Figure>& figures, const std::vector<StoredRun>& runs,
                      const Path& directory, const std::vector<std::string>& formats,
                      Tables tables) {
  const bool have_same_fields = std::ranges::all_of(
      runs, [&](const StoredRun& run) { return run.fields() == runs.front().fields(); });
  // The page of a run stays its own.
  const bool has_page = have_same_fields && (runs.size() == 1 || !exists(directory / "branch.csv"));
  const std::string page = has_page ? format_page(runs) : "";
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
  if (has_page) {
    drawn.files.push_back(directory / "report.html");
    write_file(drawn.files.back(), page);
  }
  return drawn;
}

}  // namespace

Drawn present(const std::vector<StoredRun>& runs, const Axes& axes, const Path& directory,
              const std::vector<std::string>& formats, Tables tables) {
  if (runs.size() != 1) return present_together(runs, axes, directory, formats, tables);
  return present_figures(figures_of(runs.front(), axes, directory), runs, directory, formats,
                         tables);
}

Drawn present_together(const std::vector<StoredRun>& runs, const Axes& axes, const Path& directory,
                       const std::vector<std::string>& formats, Tables tables) {
  return present_figures({branch_figure(runs, axes, directory)}, runs, directory, formats, tables);
}

}  // namespace shiftback
