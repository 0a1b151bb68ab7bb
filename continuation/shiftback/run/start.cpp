#include <shiftback/run/start.hpp>

#include <shiftback/case/rest_states.hpp>
#include <shiftback/profile/profile_table.hpp>
#include <shiftback/profile/resample.hpp>

namespace shiftback {
namespace {

/// The stored point's case, with the assignments and then its profile on the resulting
/// lattice.
Start from_stored_point(StoredPoint origin, const std::vector<std::string>& assignments) {
  const StoredRun& run = origin.run;
  CaseDocument document = run.case_at(origin.row);
  CoarseSettings least;
  const Json chosen = run.report().value("chosen", Json::object());
  for (const auto& [key, count] : step_count_keys) {
    least.*count = chosen.value(key, 0);
    if (least.*count > 0) document.section("coarse").erase(key);
  }
  const Case first = read_case(run.case_at(0));
  Parameters there = first.parameters;
  for (std::size_t k = 0; k < there.names.size(); ++k)
    there.values[k] = std::get<double>(document.section("parameters").find(there.names[k])->value);
  write_rest_states(first, there, document);
  const Case stored = read_case(document);
  for (const std::string& assignment : assignments) document.assign(assignment);
  Case given = read_case(std::move(document));

  const Layout layout = stored.model.layout();
  // A pulse that is put on a ring keeps its shape too.
  const bool is_steady =
      given.wave.is_between_walls() || (given.wave.is_periodic && !stored.wave.has_far_field());
  const Vector state = regrid(
      layout, run.point_at(origin.row, layout, stored.parameters).wave.state, given.model.grid,
      is_steady ? std::nullopt
                : std::optional(stored.model.given_state(stored.parameters, Side::right)));
  const Layout new_layout = given.model.layout();
  Index f = 0;
  for (auto* field : given.document.fields()) {
    const auto* guess = field->find("guess");
    if (guess != nullptr && !guess->place.starts_with("--set")) {
      std::ranges::copy(new_layout.field(state, f),
                        new_layout.writable_field(given.guess, f).begin());
      field->erase("guess");
      field->set({"guess_file", run.profile_path(origin.row).string()});
    }
    ++f;
  }
  return {std::move(given), least, std::move(origin)};
}

/// The case of a run as it stands, and the special point that the run started from, if it did.
Start resumed(const Path& directory) {
  const auto files = RunFiles::open(directory);
  if (!files->has("case.toml") && !files->has("branch.csv")) {
    throw InputError(directory.string(),
                     "this run ended before it had stored its case; start it again with --force");
  }
  // Its guess.csv may have been edited, so that is read as the run wrote it.
  CaseDocument document = read_stored_case(*files, directory);
  std::vector<Index> tabled;
  for (Index f = 0; f < std::ssize(document.fields()); ++f) {
    CaseDocument::Section& field = *document.fields()[f];
    if (field.find("guess_file") == nullptr) continue;
    field.erase("guess_file");
    field.set({"guess", 0.0, field.place});
    tabled.push_back(f);
  }
  Start start{.given = read_case(std::move(document))};
  const Layout layout = start.given.model.layout();
  for (const Index f : tabled) {
    std::ranges::copy(parse_profile(files->text("guess.csv"), directory / "guess.csv",
                                    layout.fields[f].name, layout.grid),
                      layout.writable_field(start.given.guess, f).begin());
  }
  const Json options = report_in(*files, directory).value("branch_options", Json::object());
  if (!options.contains("switch") && !options.contains("track")) return start;
  if (!exists(directory / "departure"))
    throw InputError((directory / "departure").string(),
                     "it is missing, and with it the special point that this run set out from; "
                     "start the run again");
  start.origin = {StoredRun(directory / "departure"), 1};
  return start;
}

Start read_alone(const std::string& name, const StartOptions& options) {
  if (options.resume) return resumed(name);
  const bool is_file = exists(Path(name)) && !is_directory(Path(name));
  if (const auto colon = name.rfind(':'); !is_file && colon != std::string::npos) {
    StoredRun run(name.substr(0, colon));
    const Index row = run.row_of(name.substr(colon + 1));
    return from_stored_point({std::move(run), row}, options.assignments);
  }
  CaseDocument document =
      is_file || !options.find_case
          ? CaseDocument::read(name)
          : CaseDocument::parse(read_file(options.find_case(name)), name + ".toml");
  for (const std::string& assignment : options.assignments) document.assign(assignment);
  return {.given = read_case(std::move(document))};
}

}  // namespace

Start load_start(const std::string& name, const StartOptions& options, const Ranks& ranks) {
  std::optional<Start> start;
  ranks.on_each([&] { start = read_alone(name, options); });
  if (!ranks.have_same(start->given.document.to_toml()))
    throw InputError(name, "the ranks read different cases here; all must see the same files");
  return std::move(*start);
}

}  // namespace shiftback
