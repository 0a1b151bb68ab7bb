#include <shiftback/store/stored_run.hpp>

#include <shiftback/profile/profile_table.hpp>

#include <fmt/format.h>

#include <map>

namespace shiftback {

Json read_report(const Path& directory) {
  const Path path = directory / "run.json";
  if (!exists(path)) {
    throw InputError(directory.string(), "this is no run directory: it has no run.json");
  }
  Json report = Json::parse(read_file(path), nullptr, false);
  if (!report.is_object() || !report["format_version"].is_number_integer() ||
      !report["name"].is_string()) {
    throw InputError(path.string(), "this file is damaged; repeat the run from its case.toml");
  }
  if (report["format_version"] > format_version) {
    throw InputError(path.string(), "a newer shiftback wrote this run; open it with that one");
  }
  return report;
}

namespace {

Table read_branch(const Path& directory) {
  if (exists(directory / "branch.csv")) return Table::read(directory / "branch.csv");
  throw InputError(directory.string(), "this run has no points, since it found no wave");
}

}  // namespace

StoredRun::StoredRun(Path path)
    : path_(std::move(path)), report_(read_report(path_)), branch_(read_branch(path_)) {
  if (branch_.size() == 0) throw InputError((path_ / "branch.csv").string(), "it has no rows");
}

std::string StoredRun::name() const { return report_["name"]; }

std::vector<std::string> StoredRun::fields() const {
  auto names = Table::read(profile_path(0)).names();
  std::erase(names, "x");
  if (names.empty()) throw InputError(profile_path(0).string(), "it has no fields");
  return names;
}

std::string StoredRun::varied() const { return note("varied"); }

std::string StoredRun::note(const std::string& key) const {
  const auto found = report_.find(key);
  return found != report_.end() && found->is_string() ? found->get<std::string>() : "";
}

/// The parameters are the columns before the speed.
bool StoredRun::is_parameter(const std::string& name) const {
  return std::ranges::find(branch_.names(), name) < std::ranges::find(branch_.names(), "speed");
}

Index StoredRun::row_of(const std::string& label) const {
  if (label == "last") return branch_.size() - 1;
  const auto labels = branch_.texts("label");
  const auto types = branch_.texts("type");
  std::map<std::string, int> counts;
  std::string special;
  for (Index row = 0; row < branch_.size(); ++row) {
    if (labels[row] == label) return row;
    if (types[row].empty()) continue;
    const std::string counted = fmt::format("{}{}", types[row], ++counts[types[row]]);
    if (label == counted || label == types[row]) return row;
    special += counted + ", ";
  }
  throw InputError(path_.string(),
                   fmt::format(R"(no point has the label "{}"; choose from 1 to {}, )"
                               "{}or last",
                               label, labels.back(), special));
}

Path StoredRun::profile_path(Index row) const {
  return path_ / "points" / fmt::format("{}.csv", branch_.number("label", row).value_or(0));
}

BranchPoint StoredRun::point_at(Index row, const Layout& layout, Parameters parameters) const {
  BranchPoint point{
      .label = static_cast<int>(branch_.number("label", row).value_or(0)),
      .type = point_type_of(branch_.texts("type")[row]),
      .branch = static_cast<int>(branch_.number(own_column("branch"), row).value_or(1)),
      .frequency = branch_.number(own_column("frequency"), row),
      .precision = branch_.number(own_column("precision"), row)};
  Wave& wave = point.wave;
  wave.speed = branch_.numbers("speed")[row];
  wave.regime = regime_named(branch_.texts(own_column("regime"))[row]);
  for (const Field& field : layout.fields) {
    std::ranges::copy(read_profile(profile_path(row), field.name, layout.grid),
                      std::back_inserter(wave.state));
  }
  wave.state = layout.space().part_of(wave.state);
  for (std::size_t k = 0; k < parameters.names.size(); ++k)
    parameters.values[k] = branch_.numbers(parameters.names[k])[row];
  wave.parameters = std::move(parameters);
  return point;
}

CaseDocument StoredRun::case_at(Index row) const {
  CaseDocument document = CaseDocument::read(path_ / "case.toml");
  const std::string place = branch_.place(row);
  for (auto& parameter : document.section("parameters").entries) {
    parameter.value = branch_.numbers(parameter.key)[row];
  }
  for (auto* field : document.fields()) {
    field->erase("guess_file");
    field->set({"guess", 0.0, place});
  }
  auto& wave = document.section("wave");
  const double speed = branch_.numbers("speed")[row];
  wave.set({varied() == "speed" || note("solved_for") == "speed" ? "speed" : "speed_guess", speed,
            place});
  wave.erase("settle");
  return document;
}

}  // namespace shiftback
