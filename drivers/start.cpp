#include "start.hpp"

#include <fmt/core.h>

namespace shiftback {

const char* const start_help =
    "START is a case file, the name of a shipped case such as fisher, or DIR:LABEL, a point of an\n"
    "earlier run. LABEL is its number, a type with its count such as LP1, or last.\n";

namespace {

namespace fs = std::filesystem;

/// Beside the program, both when installed and in the build tree.
Path shipped_directory() {
  return fs::canonical("/proc/self/exe").parent_path().parent_path() / "share/shiftback/cases";
}

CaseDocument shipped_case(const std::string& name) {
  std::vector<std::string> names;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(shipped_directory(), ignored)) {
    if (entry.path().extension() != ".toml") continue;
    if (entry.path().stem() == name) {
      return CaseDocument::parse(read_file(entry.path()), entry.path().filename());
    }
    names.push_back(entry.path().stem().string());
  }
  if (fs::is_directory(name)) {
    throw InputError(name, fmt::format("name one point of this run, as in {}:last", name));
  }
  std::ranges::sort(names);
  throw InputError(
      name, "there is no such file, and no shipped case of that name; " + suggest(name, names));
}

CaseDocument stored_case(const Start::Origin& origin, CoarseSettings& least) {
  const StoredRun& run = origin.run;
  CaseDocument document = run.case_at(origin.row);
  const Json chosen = run.report().value("chosen", Json::object());
  for (const auto& [key, count] :
       {std::pair{"steps", &least.steps}, std::pair{"lifting_steps", &least.lifting_steps}}) {
    *count = chosen.value(key, 0);
    if (*count > 0) document.section("coarse").erase(key);
  }
  return document;
}

}  // namespace

Start read_start(const CommandLine& line) {
  const std::string& name = line.only_operand("START");
  const auto colon = name.rfind(':');
  CoarseSettings least;
  const bool is_file = fs::exists(name) && !fs::is_directory(name);
  std::optional<Start::Origin> origin;
  if (!is_file && colon != std::string::npos) {
    StoredRun run(name.substr(0, colon));
    const Index row = run.row_of(name.substr(colon + 1));
    origin = {std::move(run), row};
  }
  CaseDocument document = origin    ? stored_case(*origin, least)
                          : is_file ? CaseDocument::read(name)
                                    : shipped_case(name);
  for (const std::string& assignment : line.all("set")) document.assign(assignment);
  return {read_case(std::move(document)), least, std::move(origin)};
}

}  // namespace shiftback
