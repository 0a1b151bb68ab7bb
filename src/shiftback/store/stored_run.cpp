#include <shiftback/store/stored_run.hpp>

#include <shiftback/profile/profile_table.hpp>
#include <shiftback/result/measures.hpp>
#include <shiftback/store/branch_row.hpp>

#include <fmt/format.h>

#include <map>

namespace shiftback {

namespace {

Table branch_in(const RunFiles& files, const Path& directory) {
  if (files.has("branch.csv"))
    return Table::parse(files.text("branch.csv"), directory / "branch.csv");
  if (files.has("special-points.csv"))
    throw InputError(directory.string(),
                     fmt::format("this is an exploration; name one of its branches, such as {}",
                                 (directory / "branch-1").string()));
  throw InputError(directory.string(), "this run ended before its first point");
}

std::string part_that_points_depend_on(CaseDocument document) {
  for (const char* name : {"solver", "stepper"}) {
    auto& entries = document.section(name).entries;
    std::erase_if(entries, [](const auto& entry) { return entry.key != "duration"; });
  }
  return document.to_toml();
}

}  // namespace

Json report_in(const RunFiles& files, const Path& directory) {
  // Only its run.json tells that a later release has taken the run over.
  const Path file = directory / "run.json";
  if (is_regular_file(file)) {
    const std::string text = read_file(file);
    if (const Json shown = Json::parse(text, nullptr, false);
        shown.is_object() && shown.value("format_version", Json()) > format_version)
      parse_report(text, file);
  }
  return parse_report(files.text("run.json"), file);
}

Json read_report(const Path& directory) { return report_in(*RunFiles::open(directory), directory); }

CaseDocument read_stored_case(const RunFiles& files, const Path& directory) {
  const Path file = directory / "case.toml";
  CaseDocument stored = CaseDocument::parse(files.text("case.toml"), file);
  if (!exists(file)) return stored;
  CaseDocument shown = CaseDocument::read(file);
  if (part_that_points_depend_on(shown) == part_that_points_depend_on(stored)) return shown;
  throw InputError(file.string(),
                   "it was changed since the run, whose points no longer belong to it; move it "
                   "away, and give any changes with --set");
}

StoredRun::StoredRun(Path path)
    : path_(std::move(path)),
      files_(RunFiles::open(path_)),
      report_(report_in(*files_, path_)),
      branch_(branch_in(*files_, path_)) {
  if (branch_.size() == 0) throw InputError((path_ / "branch.csv").string(), "it has no rows");
}

std::string StoredRun::name() const { return report_["name"]; }

std::vector<std::string> StoredRun::fields() const {
  auto names = table(profile_path(0)).names();
  std::erase(names, "x");
  if (names.empty()) throw InputError(profile_path(0).string(), "it has no fields");
  return names;
}

std::vector<std::string> StoredRun::verdicts(const std::string& otherwise) const {
  const std::string column = own_column("verdict");
  return branch_.has(column) && !is_parameter(column) ? branch_.texts(column)
                                                      : std::vector(branch_.size(), otherwise);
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
  return path_ / "points" / fmt::format("{}.csv", row + 1);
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
  const std::string profile = files_->text(name_of(profile_path(row)));
  for (const Field& field : layout.fields) {
    std::ranges::copy(parse_profile(profile, profile_path(row), field.name, layout.grid),
                      std::back_inserter(wave.state));
  }
  wave.state = layout.space().part_of(wave.state);
  for (std::size_t k = 0; k < parameters.names.size(); ++k)
    parameters.values[k] = branch_.numbers(parameters.names[k])[row];
  wave.parameters = std::move(parameters);
  if (varies_length()) wave.length = own_number("length", row);
  if (own_number("lattice_speed", row)) wave.extrapolation = extrapolation_at(row, layout, wave);
  if (is_modulated(row))
    wave.modulation = {own_number("period", row).value(), nullptr,
                       own_number("period_on_lattice", row), own_number("period_error", row)};
  if (const auto calls = own_number("calls", row)) {
    wave.sampling = {own_number("speed_error", row).value_or(0), std::lround(*calls)};
    for (const Field& field : layout.fields)
      wave.sampling->field_errors.push_back(own_number(field.name + "_error", row).value_or(0));
  }
  point.error = own_number("error", row);
  if (const std::string column = own_column("criticality"); branch_.has(column))
    point.criticality = criticality_named(branch_.texts(column)[row]);
  return point;
}

std::optional<double> StoredRun::own_number(const std::string& name, Index row) const {
  const std::string column = own_column(name);
  return branch_.has(column) && !is_parameter(column) ? branch_.number(column, row) : std::nullopt;
}

bool StoredRun::is_modulated(Index row) const {
  return own_number("period", row) && branch_.texts("type")[row] != code_of(PointType::hopf);
}

Extrapolation StoredRun::extrapolation_at(Index row, const Layout& layout, const Wave& wave) const {
  Extrapolation limit{.speed_error = own_number("speed_error", row),
                      .fields = measure(layout, wave.state)};
  std::vector<std::string> names = wave.parameters.names;
  names.insert(names.begin(), "speed");
  if (varies_length()) names.push_back(length_name);
  for (const std::string& name : names) {
    const auto value = own_number(column_on_mesh(name), row);
    if (!value) continue;
    limit.on_mesh.names.push_back(name);
    limit.on_mesh.values.push_back(*value);
  }
  for (Index f = 0; f < layout.field_count(); ++f) {
    Measures& field = limit.fields[f];
    for (const auto& [ending, value] :
         {std::pair{"_max", &field.max}, std::pair{"_min", &field.min},
          std::pair{"_behind", &field.behind}, std::pair{"_ahead", &field.ahead},
          std::pair{"_slope", &field.slope}})
      *value = own_number(layout.fields[f].name + ending, row).value_or(*value);
  }
  return limit;
}

Mesh StoredRun::mesh_at(Index row, double dt) const {
  const Vector x = table(profile_path(row)).numbers("x");
  if (x.empty()) throw InputError(profile_path(row).string(), "it has no rows");

  return {{std::ssize(x), own_number("dx", row).value_or(2 * x.front())},
          own_number("dt", row).value_or(dt)};
}

CaseDocument StoredRun::case_at(Index row) const {
  CaseDocument document = read_stored_case(*files_, path_);
  const std::string place = branch_.place(row);
  // Near a fold, the point's mesh may have no wave at the values of the continuum limit.
  const PointType type = point_type_of(branch_.texts("type")[row]);
  const bool is_clear_of_folds = type == PointType::hopf || type == PointType::pushed_to_pulled ||
                                 type == PointType::critical_speed;
  const auto value_of = [&](const std::string& name) {
    const auto on_mesh = is_clear_of_folds ? std::nullopt : own_number("lattice_" + name, row);
    return on_mesh.value_or(branch_.numbers(name)[row]);
  };
  for (auto& parameter : document.section("parameters").entries)
    parameter.value = value_of(parameter.key);
  for (auto* field : document.fields()) {
    field->erase("guess_file");
    field->set({"guess", 0.0, place});
  }
  auto& lattice = document.section("lattice");
  const Grid grid = mesh_at(row, 0).grid;
  lattice.set({"length", grid.length(), place});
  lattice.set({"dx", grid.dx, place});
  if (const auto dt = own_number("dt", row)) {
    const bool is_lattice = lattice.find("dt") != nullptr;
    (is_lattice ? lattice : document.section("stepper"))
        .set({is_lattice ? "dt" : "duration", *dt, place});
  }
  auto& wave = document.section("wave");
  const double speed = value_of("speed");
  wave.set({varied() == "speed" || note("solved_for") == "speed" ? "speed" : "speed_guess", speed,
            place});
  wave.erase("settle");
  wave.erase("modulated");
  wave.erase("period_guess");
  if (is_modulated(row))
    wave.set({"period_guess",
              own_number("period_on_lattice", row).value_or(own_number("period", row).value()),
              place});
  return document;
}

}  // namespace shiftback
