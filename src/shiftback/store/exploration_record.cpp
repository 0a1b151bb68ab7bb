#include <shiftback/store/exploration_record.hpp>

#include <shiftback/store/record.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace shiftback {
namespace {

Path branch_directory(const Path& path, std::size_t index) {
  return path / fmt::format("branch-{}", index + 1);
}

std::optional<StoredRun> run_in(const Path& directory) {
  try {
    return StoredRun(directory);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

/// As with any run, what its user has put there stays.
void remove_branches(const Path& path) {
  for (std::size_t index = 0; is_directory(branch_directory(path, index)); ++index) {
    const Path branch = branch_directory(path, index);
    { const RunDirectory emptied(branch, RunDirectory::Existing::replace, single_rank()); }
    remove(branch / record_name);
    if (std::filesystem::is_empty(branch)) remove(branch);
  }
}

}  // namespace

ExplorationRecord::ExplorationRecord(const Path& path, RunDirectory::Existing existing, int depth,
                                     const Json& notes)
    : directory_(path, existing, single_rank()), exploration_(depth) {
  if (existing == RunDirectory::Existing::keep) earlier_ = read_report(path).at("branches");
  if (existing == RunDirectory::Existing::replace) remove_branches(path);
  report_ = {
      {"format_version", format_version}, {"name", ""}, {"converged", false}, {"depth", depth}};
  report_.update(notes);
  report_.update({{"branches", Json::array()},
                  {"special_points", Json::array()},
                  {"warnings", Json::array()},
                  {"directory", path.string()}});
  if (earlier_.empty()) store();
}

void ExplorationRecord::explore(const std::function<std::string(const Task&)>& follow) {
  std::optional<Origin> origin;
  do {
    const std::size_t index = report_["branches"].size();
    Task task{branch_directory(directory_.path(), index)};
    if (origin)
      task.start =
          fmt::format("{}:{}", exploration_.run_of(*origin).path().string(), origin->row + 1);
    const auto place = [](const std::string& start) { return Path(start).filename(); };
    const Json* const known =
        index < earlier_.size() && place(earlier_[index].value("start", "")) == place(task.start)
            ? &earlier_[index]
            : nullptr;
    if (known != nullptr && known->value("finished", false) &&
        (known->value("points", 0) == 0 || run_in(task.directory))) {
      add_branch(task, origin, known->value("error", ""), true);
      continue;
    }
    task.resumes = known != nullptr && run_in(task.directory).has_value();
    // So that a run which is killed knows whose directory that is.
    report_["branches"].push_back(
        {{"directory", task.directory.string()}, {"start", task.start}, {"finished", false}});
    store();
    report_["branches"].erase(index);
    try {
      const std::string error = follow(task);
      add_branch(task, origin, error, true);
    } catch (...) {
      add_branch(task, origin, "", false);
      throw;
    }
  } while ((origin = exploration_.next()));
}

void ExplorationRecord::add_branch(const Task& task, const std::optional<Origin>& origin,
                                   const std::string& error, bool is_finished) {
  const auto run = run_in(task.directory);
  const std::string name = task.directory.filename().string();
  Json entry{{"directory", task.directory.string()}, {"start", task.start}};
  if (origin) {
    const StoredRun& parent = exploration_.run_of(*origin);
    entry["from"] = {
        {"directory", parent.path().string()},
        {"label", origin->row + 1},
        {"type", parent.branch().texts("type")[origin->row]},
        {"value", parent.branch().numbers(parent.column_of(parent.varied()))[origin->row]}};
  }
  exploration_.add(run, origin);
  entry.update({{"depth", exploration_.depth_of(report_["branches"].size())},
                {"points", run ? run->branch().size() : 0},
                {"finished", is_finished},
                {"converged", is_finished && error.empty()}});
  if (run && !origin) {
    for (const char* key : {"name", "varied", "bounds"}) report_[key] = run->report().at(key);
  }
  for (const std::string& text : run ? run->report().value("warnings", std::vector<std::string>())
                                     : std::vector<std::string>())
    report_["warnings"].push_back(fmt::format("{}: {}", name, text));
  if (!error.empty()) {
    entry["error"] = error;
    report_["warnings"].push_back(fmt::format("{} is incomplete: {}", name, error));
  }
  report_["branches"].push_back(std::move(entry));
}

std::string ExplorationRecord::special_points() const {
  const std::string varied = report_.value("varied", "");
  std::vector<std::string> columns{
      "label",       "type",   varied == length_name ? "length" : varied,
      "speed",       "period", "frequency",
      "criticality", "verdict"};
  if (varied == speed_name) columns.erase(columns.begin() + 2);
  std::string text = fmt::format("directory,{}\n", fmt::join(columns, ","));
  for (const Origin& point : exploration_.special_points()) {
    const StoredRun& run = exploration_.run_of(point);
    text += run.path().filename().string();
    for (std::size_t k = 0; k < columns.size(); ++k) {
      const std::string column = k == 2 ? run.column_of(varied) : run.own_column(columns[k]);
      text += "," + (run.branch().has(column) ? run.branch().texts(column)[point.row] : "");
    }
    text += '\n';
  }
  return text;
}

void ExplorationRecord::store() {
  Json& listed = report_["special_points"] = Json::array();
  for (const Origin& point : exploration_.special_points()) {
    const StoredRun& run = exploration_.run_of(point);
    for (Json entry : run.report().at("special_points")) {
      entry["directory"] = run.path().string();
      if (entry.at("label") == point.row + 1) listed.push_back(std::move(entry));
    }
  }
  Json cost{
      {"lattice_steps", 0}, {"newton_iterations", 0}, {"gmres_iterations", 0}, {"seconds", 0.0}};
  for (const StoredRun& run : exploration_.runs()) {
    for (const auto& [key, sum] : cost.items()) {
      const Json& part = run.report().at("cost").at(key);
      sum = sum.is_number_float() ? Json(sum.get<double>() + part.get<double>())
                                  : Json(sum.get<long>() + part.get<long>());
    }
  }
  report_["cost"] = cost;
  directory_.write("special-points.csv", special_points());
  directory_.secure(format_report(report_));
}

void ExplorationRecord::finish(const std::string& error, const std::string& warning) {
  report_["converged"] = error.empty();
  if (!error.empty()) report_["error"] = error;
  if (!warning.empty()) report_["warnings"].push_back(warning);
  store();
}

}  // namespace shiftback
