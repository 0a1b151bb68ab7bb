#include "start.hpp"

#include <shiftback/profile/resample.hpp>

#include <fmt/core.h>

namespace shiftback {

const char* const start_help =
    "START is a case file, the name of a shipped case such as fisher, or DIR:LABEL, a point of an\n"
    "earlier run. LABEL is its number, a type with its count such as LP1, or last.\n";

namespace {

namespace fs = std::filesystem;

/// The stored point's case, with the --set assignments and then its profile on the resulting
/// lattice.
Start from_stored_point(Start::Origin origin, const std::vector<std::string>& assignments) {
  const StoredRun& run = origin.run;
  CaseDocument document = run.case_at(origin.row);
  CoarseSettings least;
  const Json chosen = run.report().value("chosen", Json::object());
  for (const auto& [key, count] :
       {std::pair{"steps", &least.steps}, std::pair{"lifting_steps", &least.lifting_steps}}) {
    *count = chosen.value(key, 0);
    if (*count > 0) document.section("coarse").erase(key);
  }
  const Case stored = read_case(document);
  for (const std::string& assignment : assignments) document.assign(assignment);
  Case given = read_case(std::move(document));

  const Layout layout = stored.model.layout();
  const bool is_steady = given.wave.speed.rule == Speed::Rule::none;
  const Vector state = regrid(
      layout, run.point_at(origin.row, layout, stored.parameters).wave.state, given.model.grid,
      is_steady ? std::nullopt : std::optional(stored.model.ahead(stored.parameters)));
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
  if (!exists(directory / "case.toml")) {
    throw InputError(directory.string(),
                     "this run ended before it had stored its case; start it again with --force");
  }
  Start start{.given = read_case(CaseDocument::read(directory / "case.toml"))};
  if (exists(directory / "departure")) start.origin = {StoredRun(directory / "departure"), 1};
  return start;
}

Start read_alone(const CommandLine& line) {
  const std::string& name = line.only_operand("START");
  if (line.has("resume")) return resumed(name);
  const bool is_file = fs::exists(name) && !fs::is_directory(name);
  if (const auto colon = name.rfind(':'); !is_file && colon != std::string::npos) {
    StoredRun run(name.substr(0, colon));
    const Index row = run.row_of(name.substr(colon + 1));
    return from_stored_point({std::move(run), row}, line.all("set"));
  }
  CaseDocument document = is_file
                              ? CaseDocument::read(name)
                              : CaseDocument::parse(read_file(shipped_case(name)), name + ".toml");
  for (const std::string& assignment : line.all("set")) document.assign(assignment);
  return {.given = read_case(std::move(document))};
}

}  // namespace

std::map<std::string, Path> shipped_cases() {
  // Beside the program, both when installed and in the build tree.
  const Path directory =
      fs::canonical("/proc/self/exe").parent_path().parent_path() / "share/shiftback/cases";
  std::map<std::string, Path> cases;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(directory, ignored)) {
    if (entry.path().extension() == ".toml") cases[entry.path().stem()] = entry.path();
  }
  return cases;
}

Path shipped_case(const std::string& name) {
  std::vector<std::string> names;
  for (const auto& [other, path] : shipped_cases()) {
    if (other == name) return path;
    names.push_back(other);
  }
  if (fs::is_directory(name))
    throw InputError(name, fmt::format("name one point of this run, as in {}:last", name));
  throw InputError(
      name, "there is no such file, and no shipped case of that name; " + suggest(name, names));
}

Start read_start(const CommandLine& line) {
  std::optional<Start> start;
  line.ranks().on_each([&] { start = read_alone(line); });
  if (!line.ranks().have_same(start->given.document.to_toml())) {
    throw InputError(line.operands().front(),
                     "the ranks read different cases here; all must see the same files");
  }
  return std::move(*start);
}

}  // namespace shiftback
